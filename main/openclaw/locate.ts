// Finds OpenClaw, and a Node that fits it.
import { dirname, join, resolve } from 'node:path';
import satisfies from 'semver/functions/satisfies.js';
import { t } from '../../common/i18n.ts';
import { homeOf, type Env } from '../../native/environment.ts';
import { nodeBehind } from '../../native/processes/real-node.ts';
import { expandHome } from '../base/env.ts';
import { isFile, linkTarget, readText, statOf } from '../base/files.ts';
import { run } from '../base/run.ts';
import { searchPaths } from '../base/search-paths.ts';
import { isOvertaken, type PinnedRelease } from './release.ts';

export interface Install {
  /** OpenClaw's script, or a wrapper program that finds its own Node. */
  entry: string;
  wrapper: boolean;
  version?: string;
  /** A real Node that fits; never Electron's. A wrapper may do without. */
  node?: { path: string; version: string };
  /** Set for a release that an update chose, with what would be found without it. */
  inPlaceOf?: { entry?: string; version?: string };
}

export interface NotFound {
  missing: 'openclaw' | 'node';
  /** A path was given and is wrong, which installing another copy would not mend. */
  named?: true;
  /** The Nodes that the OpenClaw which was found accepts. */
  range?: string;
  problem: string;
}

export interface Hints {
  openclawPath: string;
  nodePath: string;
  /** Where Clawtray's private copies are, if it has installed any. */
  privateFolder: string;
  choice?: PinnedRelease | null;
  /** The system whose folders and file names are searched, if not this one. */
  platform?: NodeJS.Platform;
}

/** For a wrapper, or a release that names no `engines`. Releases raise the floor of each line, so its newest fits best. */
export const NODE_RANGE = '>=24.16.0 <25 || >=26.1.0';
const SCRIPT = /\.[cm]?js$/;
export const PACKAGED = join('node_modules', 'openclaw', 'openclaw.mjs');

const absolute = (env: Env, path: string): string => resolve(expandHome(path, homeOf(env)));

/** The script behind a command. Running it directly needs no shell, which a `.cmd` shim would. */
function scriptBehind(command: string): string | undefined {
  if (!isFile(command)) return [join(command, 'openclaw.mjs'), join(command, PACKAGED)].find(isFile);
  const real = linkTarget(command);
  if (SCRIPT.test(real)) return real;
  // npm's and pnpm's shims name the script from their own folder; OpenClaw's git installer names it in full.
  const text = readText(real) ?? '';
  const relative = /"(?:%~?dp0%?|\$basedir)[\\/]*([^"]*openclaw\.mjs)"/.exec(text)?.[1];
  const checkout = /"([A-Za-z]:[^"]*?)\\+dist\\+entry\.js"/.exec(text)?.[1];
  const script = relative
    ? resolve(dirname(real), ...relative.split(/[\\/]/))
    : checkout && join(checkout, 'openclaw.mjs');
  return script && isFile(script) ? script : undefined;
}

/** OpenClaw's script or wrapper, from its command, its script or its folder. */
export const entryAt = (path: string): string | undefined =>
  scriptBehind(path) ?? (isFile(path) && !path.endsWith('.cmd') ? path : undefined);

function findEntry(folders: string[], platform: string): string | undefined {
  const commands = folders.map((folder) => join(folder, platform === 'win32' ? 'openclaw.cmd' : 'openclaw'));
  for (const command of commands.filter(isFile)) {
    const script = scriptBehind(command);
    // Volta's shim is one program for every tool; the package itself comes later in the list.
    const usableWrapper = platform !== 'win32' && !linkTarget(command).endsWith('volta-shim');
    if (script || usableWrapper) return script ?? command;
  }
  return undefined;
}

async function findNode(candidates: string[], range: string, env: Env): Promise<Install['node']> {
  const tried = new Set<string>();
  for (const path of candidates.filter(isFile)) {
    if (tried.size === tried.add(linkTarget(path)).size) continue;
    const answer = await run({ command: path, args: ['--version'], env }, { timeoutMs: 10_000 }).catch(
      () => undefined,
    );
    const version = answer?.stdout.trim() ?? '';
    if (satisfies(version, range))
      return { path: process.platform === 'win32' ? await nodeBehind(path, env) : path, version };
  }
  return undefined;
}

export interface Manifest {
  name?: string;
  version?: string;
  engines?: { node?: string };
  openclaw?: { databaseEngines?: unknown };
}

export function manifestOf(entry: string): Manifest {
  try {
    return JSON.parse(readText(join(dirname(entry), 'package.json')) ?? '{}');
  } catch {
    return {};
  }
}

/** Every file that `locate` could choose, with the time of its last change. */
export function installsStamp(env: Env, { openclawPath, nodePath, privateFolder, choice }: Hints): string {
  const [command, node] = process.platform === 'win32' ? ['openclaw.cmd', 'node.exe'] : ['openclaw', 'node'];
  const folders = searchPaths(env);
  const named = [env.OPENCLAW_BIN || openclawPath, nodePath, choice?.entry ?? '']
    .filter(Boolean)
    .map((path) => absolute(env, path));
  const commands = [...named, privateFolder, ...folders.map((folder) => join(folder, command))];
  const files = [
    ...commands.map((path) => scriptBehind(path) ?? path),
    ...folders.map((folder) => join(folder, node)),
  ];
  return files
    .filter(isFile)
    .map((file) => `${file} ${statOf(file)?.ctimeMs}`)
    .join('\n');
}

/** A Node within `range`: the one that Settings names, or else the first near `entry` or on the usual paths. */
export async function locateNode(
  env: Env,
  { nodePath, privateFolder, platform = process.platform }: Hints,
  range: string,
  entry?: string,
): Promise<NonNullable<Install['node']> | NotFound> {
  const near = (...paths: string[]): string[] => (entry ? paths.map((path) => resolve(entry, path)) : []);
  const candidates = [
    // A global install lies under the Node it was installed with, which is the best guess.
    ...near('../../../../bin', '../../..', '../../node/bin'),
    ...searchPaths(env, platform),
    ...near('../../../runtime/bin'),
    join(privateFolder, 'runtime', 'bin'),
    ...(process.versions.electron ? [] : [dirname(process.execPath)]),
  ].map((folder) => join(folder, platform === 'win32' ? 'node.exe' : 'node'));
  const node = await findNode(nodePath ? [absolute(env, nodePath)] : candidates, range, env);
  if (node) return node;
  const problem = nodePath
    ? t('{path} is not a version of Node that OpenClaw supports ({range}). Correct the path in Settings.', {
        path: nodePath,
        range,
      })
    : t('OpenClaw needs Node {range}, and none was found. Install it, or enter its path in Settings.', {
        range,
      });
  return { missing: 'node', range, ...(nodePath && { named: true }), problem };
}

/** The install whose script or wrapper is `entry`. */
export async function installAt(env: Env, hints: Hints, entry: string): Promise<Install | NotFound> {
  const wrapper = !SCRIPT.test(entry);
  const { version, engines } = wrapper ? {} : manifestOf(entry);
  const node = await locateNode(env, hints, engines?.node ?? NODE_RANGE, entry);
  if ('path' in node) return { entry, wrapper, version, node };
  return wrapper ? { entry, wrapper } : node;
}

export async function locate(env: Env, hints: Hints): Promise<Install | NotFound> {
  const { openclawPath, privateFolder, choice, platform = process.platform } = hints;
  const named = env.OPENCLAW_BIN || openclawPath;
  if (named) {
    const path = absolute(env, named);
    const entry = entryAt(path);
    const problem = t('OpenClaw is not at {path}. Correct OPENCLAW_BIN or the path in Settings.', { path });
    return entry ? installAt(env, hints, entry) : { missing: 'openclaw', named: true, problem };
  }
  const entry = findEntry(searchPaths(env, platform), platform) ?? scriptBehind(privateFolder);
  const version = entry && SCRIPT.test(entry) ? manifestOf(entry).version : undefined;
  if (choice && !isOvertaken(choice, version)) {
    // The one that it replaced cannot stand in: the state has moved on.
    const problem = t(
      'OpenClaw {version} is no longer at {path}. Install it with “npm install -g openclaw@{version}”.',
      { version: choice.version, path: dirname(choice.entry) },
    );
    if (!isFile(choice.entry)) return { missing: 'openclaw', named: true, problem };
    const chosen = await installAt(env, hints, choice.entry);
    return 'missing' in chosen ? chosen : { ...chosen, inPlaceOf: { entry, version } };
  }
  const problem = t(
    'OpenClaw was not found. Install it with “npm install -g openclaw”, or enter its path in Settings.',
  );
  return entry ? installAt(env, hints, entry) : { missing: 'openclaw', problem };
}
