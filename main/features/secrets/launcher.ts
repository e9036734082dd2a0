// Puts the resolver where neither an app update nor an AppImage's changing mount can take it away.
import { copyFileSync, existsSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { shellWord } from '../../../common/text.ts';
import type { Env } from '../../../native/environment.ts';
import { listFolder, statOf, writeAtomic } from '../../base/files.ts';
import type { Json, Tree } from '../../base/json.ts';
import { run, succeeded } from '../../base/run.ts';
import { refOf } from '../../openclaw/config/secret-keys.ts';
import { commandFolder, lastingFolder, resolverFolder } from './command-folder.ts';
import type { SecretsDeps } from './index.ts';

export const PROVIDER = 'clawtray';
export const PROVIDER_PATH = ['secrets', 'providers', PROVIDER];

export const keychainRef = (id: string): Tree => ({ source: 'exec', provider: PROVIDER, id });

/** The keychain entry that a config value refers to, if it is one of ours. */
export function keychainIdOf(value: Json | undefined): string | undefined {
  const ref = refOf(value);
  return ref?.source === 'exec' && ref.provider === PROVIDER ? ref.id : undefined;
}

export interface RealNode {
  path: string;
  arch: string;
}

/** What is found as `node` may be a version manager's shim, which works neither copied nor without its PATH. */
export async function realNode(command: string, env: Env): Promise<RealNode> {
  const args = ['-p', 'JSON.stringify({ path: process.execPath, arch: process.arch })'];
  return JSON.parse(succeeded(await run({ command, args, env }, { timeoutMs: 30_000 })));
}

export interface LauncherSite {
  home: string;
  bundles: string;
  /** The Node that OpenClaw runs on. */
  node: RealNode | undefined;
  /** Our own executable, unless it lies in a mount that goes away. */
  self: string | undefined;
}

function shellLauncher(script: string, { node, self }: LauncherSite, platform: string): string {
  // The macOS Keychain trusts the program that made an entry and prompts for any other.
  // On Linux Node is quicker, and the caller's own is one that is sure to exist.
  const runtimes = (platform === 'darwin' ? [self, node?.path] : [node?.path, self]).filter(
    (path) => path !== undefined,
  );
  return `#!/bin/sh
# Written by Clawtray at each launch. OpenClaw runs it to read its secrets from the keychain.
export ELECTRON_RUN_AS_NODE=1
${platform === 'linux' ? 'export XDG_RUNTIME_DIR="${XDG_RUNTIME_DIR:-/run/user/$(/usr/bin/id -u)}"\nexport DBUS_SESSION_BUS_ADDRESS="${DBUS_SESSION_BUS_ADDRESS:-unix:path=$XDG_RUNTIME_DIR/bus}"' : ''}
for runtime in ${runtimes.map(shellWord).join(' ')} "/proc/$PPID/exe"; do
  [ -x "$runtime" ] && exec "$runtime" ${shellWord(script)} "$@"
done
echo 'clawtray-resolver: its Node has moved; start Clawtray once to repair it' >&2
exit 1
`;
}

/** Windows will not replace a program that is running, but lets it be renamed. */
function makeWay(file: string): void {
  if (process.platform !== 'win32') return;
  const folder = dirname(file);
  if (existsSync(file)) renameSync(file, `${file}.${Date.now()}.old`);
  // One that is still running goes the next time.
  for (const name of listFolder(folder)) if (name.endsWith('.old')) attempt(() => rmSync(join(folder, name)));
}

function place(file: string, content: Buffer, mode: number): void {
  const present = statOf(file);
  const modeIsRight = process.platform === 'win32' || (present && (present.mode & 0o777) === mode);
  if (present && modeIsRight && readFileSync(file).equals(content)) return;
  if (file.endsWith('.node')) makeWay(file);
  writeAtomic(file, content, mode);
}

/** Installs or refreshes the resolver, and returns its entry for `secrets.providers`. */
export function installResolver(site: LauncherSite, profileKey: string, platform = process.platform): Tree {
  const folder = resolverFolder(site.home);
  const script = join(folder, 'resolver.cjs');
  const keytar = dirname(createRequire(join(site.bundles, 'cli.cjs')).resolve('keytar/package.json'));
  // It is the first of the launcher's runtimes that loads the binary.
  const arch = (platform === 'darwin' && site.self ? undefined : site.node?.arch) ?? process.arch;
  const binary = join(keytar, 'prebuilds', `${process.platform}-${arch}`, 'keytar.node');
  if (!existsSync(binary)) {
    throw new Error(
      t('OpenClaw’s Node is built for {arch}, and this Clawtray is not. Install the Clawtray for {arch}.', {
        arch,
      }),
    );
  }
  place(script, readFileSync(join(site.bundles, 'resolver.cjs')), 0o600);
  place(join(folder, 'keytar.node'), readFileSync(binary), 0o600);
  const common = { source: 'exec', timeoutMs: 120_000 };
  if (platform === 'win32') {
    // With no shell the command has to be an .exe, in a folder that only the user can write.
    const command = join(commandFolder(site.home, platform), 'clawtray-resolver.exe');
    if (site.node && statOf(command)?.size !== statOf(site.node.path)?.size) {
      copyFileSync(site.node.path, `${command}.new`);
      makeWay(command);
      renameSync(`${command}.new`, command);
    }
    if (!statOf(command))
      throw new Error(
        t('Reading secrets from the keychain needs the Node that OpenClaw uses. Enter its path in Settings.'),
      );
    return { ...common, command, args: [script, profileKey], passEnv: ['SYSTEMROOT'] };
  }
  const command = join(commandFolder(site.home, platform), 'clawtray-resolver');
  place(command, Buffer.from(shellLauncher(script, site, platform)), 0o700);
  return {
    ...common,
    command,
    args: [profileKey],
    passEnv: ['HOME', 'DBUS_SESSION_BUS_ADDRESS', 'XDG_RUNTIME_DIR', 'OPENCLAW_SERVICE_MARKER'],
  };
}

/** Installs the resolver for the OpenClaw in use, and gives the entry that the config is to have. */
export async function installProvider({ env, home, host, profile, openclaw }: SecretsDeps): Promise<Tree> {
  const install = await openclaw.find();
  const found = 'node' in install ? install.node : undefined;
  // An AppImage's executable lies in a mount that goes away.
  const self = host.env.APPIMAGE ? undefined : process.execPath;
  const site = { bundles: host.bundles, self, node: found && (await realNode(found.path, env)) };
  // Scripts, and configs from earlier releases, name the one in the data folder.
  installResolver({ ...site, home }, profile.key);
  return installResolver({ ...site, home: lastingFolder(env) }, profile.key);
}
