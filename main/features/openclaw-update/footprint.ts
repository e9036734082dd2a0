// The files that a release of OpenClaw may migrate, wherever the config has put them.
import { existsSync, type Stats } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { t } from '../../../common/i18n.ts';
import { expandHome } from '../../base/env.ts';
import { linkTarget, listFolder } from '../../base/files.ts';
import { textAt } from '../../base/json.ts';
import { agentsOf } from '../../openclaw/config/agents.ts';
import { credentialsFolder, substitute, variablesOf } from '../../openclaw/config/variables.ts';
import { isWithin, walk } from './files.ts';
import { wayFrom } from './own-state.ts';
import type { UpgradeParts } from './parts.ts';

export interface Footprint {
  /** The files and folders that hold OpenClaw's state, the state folder first. Others' files lie in them too. */
  roots: string[];
  /** Files and folders in those that are neither copied nor touched. */
  spared: string[];
  /** The person's own. Only their notes are copied, and nothing in them is ever removed. */
  workspaces: string[];
}

export interface Found {
  path: string;
  stats: Stats;
  inWorkspace: boolean;
}

/** In the state folder: locks, OpenClaw's installer's programs, checkouts, other backups, and a browser that may be open. */
const NOT_STATE = 'tmp bin lib tools dev projects worktrees worktree-sources sandboxes backups browser';
/** These are followed where they are links. */
const STORES = ['state', 'agents', 'cron', 'devices', 'identity', 'npm'];
/** What a migration may touch in a workspace, which can be as wide as the home folder. */
const NOTES = /^([^/]+\.md|memory(\/.+)?|openclaw-[^/]+\.json|\.openclaw(\/workspace-state\.json)?)$/;

export const notStateIn = (stateDir: string, roots: string[]): string[] =>
  NOT_STATE.split(' ')
    .map((name) => join(stateDir, name))
    .filter((folder) => !roots.includes(folder));

/** A Git checkout, or a bare repository. */
export const isRepository = (folder: string): boolean =>
  [['.git'], ['HEAD', 'objects', 'refs']].some((names) =>
    names.every((name) => existsSync(join(folder, name))),
  );

export function footprintOf({ env, home, profile, config, glovesPlaces }: UpgradeParts): Footprint {
  const value = config.value();
  const variables = variablesOf(env, profile, value);
  const stateDir = linkTarget(profile.stateDir);
  const places = (...named: (string | undefined)[]): string[] =>
    named
      .flatMap((path) => (path?.trim() ? substitute(path.trim(), (name) => variables[name] ?? name) : []))
      .map((path) => linkTarget(resolve(stateDir, expandHome(path, profile.home))));
  const agents = agentsOf(value);
  const ids = [...new Set([...listFolder(join(stateDir, 'agents')), ...agents.map(([id]) => id)])];
  const sessionStores = places(
    ...ids.map((id) => textAt(value, 'session.store')?.replaceAll('{agentId}', id)),
  );
  const workspaces = places(
    textAt(value, 'agents.defaults.workspace'),
    variables.OPENCLAW_WORKSPACE_DIR,
    ...agents.map(([, agent]) => textAt(agent, 'workspace')),
    ...listFolder(stateDir).filter((name) => /^workspace(?!-attestations$)/.test(name)),
  );
  const all = [
    stateDir,
    // Where an agent's folder is its workspace, only `agent` and `sessions` in it are OpenClaw's.
    ...places(...ids.map((id) => join('agents', id))).filter((folder) => !workspaces.includes(folder)),
    ...places(
      ...STORES,
      ...ids.flatMap((id) => ['agent', 'sessions'].map((part) => join('agents', id, part))),
      ...agents.map(([, agent]) => textAt(agent, 'agentDir')),
      variables.OPENCLAW_AGENT_DIR,
      credentialsFolder(env, profile, value),
      textAt(value, 'cron.store'),
      ...config.get().files.keys(),
      ...profile.envFiles,
      ...['.bak', '.last-good'].map((suffix) => profile.configPath + suffix),
    ),
    // The transcripts lie beside the store. A folder that is not named for them may hold anything else as well.
    ...sessionStores.map((file) => (dirname(file).endsWith('sessions') ? dirname(file) : file)),
  ];
  const others = [...workspaces, ...glovesPlaces().map(linkTarget)];
  const tooWide = all.find((root) => isWithin(root, linkTarget(profile.home)) || others.includes(root));
  if (tooWide)
    throw new Error(
      t(
        'OpenClaw’s data in {folder} is mixed with other files, so Clawtray could not restore it safely. Run “openclaw update” instead.',
        {
          folder: tooWide,
        },
      ),
    );
  return {
    roots: [...new Set(all)],
    spared: [...notStateIn(stateDir, all), linkTarget(home), ...others],
    workspaces: [...new Set(workspaces)],
  };
}

/** SQLite's index of its log, which it builds anew and any reader may write. */
export const isLogIndex = (path: string): boolean => path.endsWith('-shm');

/** Each once, and each folder before what it holds. Git repositories below a root are left out. */
export async function filesOf({ roots, spared, workspaces }: Footprint): Promise<Found[]> {
  const found = new Map<string, Found>();
  const isSpared = (path: string, stats: Stats): boolean =>
    spared.includes(path) ||
    basename(path) === '.git' ||
    (stats.isDirectory() && isRepository(path)) ||
    /[\\/]logs[\\/][^\\/]+\.log$/.test(path);
  for (const root of roots) {
    if (found.has(root) || spared.includes(root)) continue;
    for await (const [path, stats] of walk(root, isSpared))
      if (stats.isFile() || stats.isDirectory() || stats.isSymbolicLink())
        found.set(path, { path, stats, inWorkspace: false });
  }
  for (const workspace of workspaces) {
    const isNotNote = (path: string): boolean => !NOTES.test(wayFrom(workspace, path));
    for await (const [path, stats] of walk(workspace, isNotNote))
      if (stats.isFile() && !found.has(path)) found.set(path, { path, stats, inWorkspace: true });
  }
  return [...found.values()];
}

/** A file outside workspaces that somebody has written. A reader leaves an empty log behind. */
export const isWritten = ({ path, stats, inWorkspace }: Found): boolean =>
  !inWorkspace && stats.isFile() && stats.size > 0 && !isLogIndex(path);

export const writtenSince = (files: Found[], at: number): Found[] =>
  files.filter((file) => isWritten(file) && file.stats.mtimeMs > at);

export const bytesOf = (files: Found[]): number =>
  files.reduce((sum, { stats }) => sum + (stats.isFile() ? stats.size : 0), 0);
