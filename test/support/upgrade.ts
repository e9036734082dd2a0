// Homes whose OpenClaw is a global npm install, and registries with releases to update it to.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, readdirSync, readlinkSync, rmSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { listFolder, readText, sha256 } from '../../main/base/files.ts';
import { controlAddress } from '../../main/control/address.ts';
import { clientFor } from '../../main/control/client.ts';
import { glovesPlaces } from '../../main/features/gloves/places.ts';
import { profileOf } from '../../main/openclaw/config/profile.ts';
import { readConfig } from '../../main/openclaw/config/read.ts';
import { makeHome, writeFile } from './home.ts';
import { SCHEMA, SESSIONS } from './stand-in-release.ts';
import { waitFor } from './wait.ts';

export const [FIRST, SECOND, THIRD] = ['2026.9.1', '2026.9.2', '2026.9.4'];

export function writeStandIn(folder, version, manifest = {}) {
  const source = pathToFileURL(join(import.meta.dirname, 'stand-in-release.ts'));
  writeFile(join(folder, 'package.json'), {
    name: 'openclaw',
    version,
    bin: { openclaw: 'openclaw.mjs' },
    ...manifest,
  });
  return writeFile(
    join(folder, 'openclaw.mjs'),
    `await (await import('${source}')).actAs('${version}');`,
    0o755,
  );
}

/** `fill` writes the package's files into the folder that it is given. */
export function pack(registry, name, fill) {
  fill(join(registry, name, 'package'));
  execFileSync('tar', ['czf', join(registry, `${name}.tgz`), '-C', join(registry, name), 'package']);
}

/** Makes `entry` the `openclaw` that a terminal in this home runs, with an npm beside it. */
export function putOnPath(home, entry) {
  const commands = join(home.folder, '.npm-global', 'bin');
  rmSync(commands, { recursive: true, force: true });
  mkdirSync(commands, { recursive: true });
  symlinkSync(entry, join(commands, 'openclaw'));
  symlinkSync(process.env.npm_execpath, join(commands, 'npm'));
  home.env.PATH = `${commands}:${dirname(process.execPath)}:/usr/bin:/bin`;
  delete home.env.OPENCLAW_BIN;
}

/** As the command line calls it, without the cost of starting one. */
export const call = (home, name, args = {}) => clientFor(controlAddress(home.data))(name, args);
export const update = async (home, to) =>
  call(home, 'carryOutUpgrade', { plan: (await call(home, 'planUpgrade', { to })).id });
export const undo = async (home) =>
  call(home, 'carryOutUpgrade', { plan: (await call(home, 'planUndoUpgrade')).id });

export const recordOf = (home) =>
  JSON.parse(
    readText(join(home.data, 'profiles', listFolder(join(home.data, 'profiles'))[0] ?? '', 'update.json')) ??
      '{}',
  );

export const backupsOf = (home) =>
  listFolder(join(home.data, 'profiles')).flatMap((profile) => {
    const folder = join(home.data, 'profiles', profile, 'update');
    return listFolder(folder).map((name) => join(folder, name));
  });

export const releasesOf = (home) =>
  listFolder(join(home.data, 'openclaw', 'releases')).map((name) => name.replace(/-\w{8}$/, ''));

/** Every file below `folder`, with its mode and a hash of what it holds. */
export const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
      const path = join(entry.parentPath, entry.name);
      const held = entry.isSymbolicLink()
        ? readlinkSync(path)
        : `${statSync(path).mode} ${entry.isFile() ? sha256(readFileSync(path)) : ''}`;
      return [relative(folder, path), held];
    }),
  );

/** The state folder, without what going back has set aside. */
export const stateOf = ({ stateDir }) =>
  Object.fromEntries(Object.entries(contentsOf(stateDir)).filter(([path]) => !/^backups\b/.test(path)));

/** Those of the feature's parts that tell where a home's files are. */
export function partsOf({ env, data, configPath }) {
  const read = () => readConfig(configPath);
  const parts = {
    env,
    home: data,
    profileHome: join(data, 'profiles', 'default'),
    profile: profileOf(env),
    config: { get: read, reload: read, value: () => read().value ?? {} },
    settings: { get: () => ({}) },
    glovesPlaces: () => glovesPlaces(parts),
  };
  return parts;
}

/** Sets the approved senders, on WeChat: its are kept in files, so they are read without a real gateway's database. */
export function allow({ stateDir }, ...allowFrom) {
  writeFile(join(stateDir, 'credentials', 'openclaw-weixin-bot-allowFrom.json'), { version: 1, allowFrom });
  writeFile(join(stateDir, 'openclaw-weixin', 'accounts', 'bot.json'), { userId: 'scanner' });
  writeFile(join(stateDir, 'openclaw-weixin', 'accounts.json'), ['bot']);
}

export async function standInHome(registry, options) {
  const home = await makeHome({ audit: false, ...options });
  const steering = join(home.folder, 'steering');
  mkdirSync(steering);
  const install = join(home.folder, '.npm-global', 'lib', 'node_modules', 'openclaw');
  putOnPath(home, writeStandIn(install, FIRST));
  Object.assign(home.env, registry.env, { STAND_IN: steering });
  home.edit((config) => (config.retired = { kept: 'moved', dropped: 'lost' }));
  writeFile(join(home.stateDir, SCHEMA), FIRST);
  writeFile(join(home.stateDir, SESSIONS), 'hello\n');
  writeFile(join(home.stateDir, 'workspace', 'TOOLS.md'), 'tools\n');
  return Object.assign(home, {
    install,
    /** Has that release do so, until the result is called. */
    tell(what, version) {
      const file = writeFile(join(steering, `${what}-${version}`), '');
      return () => rmSync(file);
    },
    /** Resolves to the pid of the program that has paused there. */
    pausedAt: (point) => waitFor(() => Number(readText(join(steering, `at-${point}`)))),
    news: (latestVersion) => writeFile(join(steering, 'news'), { latestVersion }),
  });
}
