// Finds out why the local gateway failed, and notices when that may have been put right.
import { dirname, join, resolve } from 'node:path';
import { attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Trouble } from '../../../common/wording/services.ts';
import { kill } from '../../../native/processes/kill.ts';
import { freeBytes } from '../../base/disk.ts';
import { listFolder, readText, statOf } from '../../base/files.ts';
import { get } from '../../base/json.ts';
import { configIssues } from '../../openclaw/cli/config.ts';
import { databaseIn, type Profile } from '../../openclaw/config/profile.ts';
import type { Cause } from '../../supervisor/service.ts';
import type { GatewayDeps } from './index.ts';
import { causeIn, configRefusal, diskIsFull, missingModuleIn } from './start-failure.ts';

export const EX_CONFIG = 78;

/** With less than this free, the disk is full. Once this much more is free, a start is worth another try. */
const ROOM_BYTES = 4 * 2 ** 20;

const roomFor = ({ stateDir }: Profile): number => attempt(() => freeBytes(databaseIn(stateDir))) ?? Infinity;

/** Exit 78 says only that retrying cannot help. Where the log names no other cause, the validator is asked. */
export async function explainFailure(
  { config, openclaw, profile }: GatewayDeps,
  lines: string[],
  fatal: boolean,
): Promise<Cause | undefined> {
  // On a full disk it may be unable to log, or may log an error that makes its database look damaged.
  if (roomFor(profile) < ROOM_BYTES) return { trouble: 'disk', reason: diskIsFull() };
  const logged = causeIn(lines);
  if (!fatal || (logged?.trouble && logged.trouble !== 'config')) return logged;
  const issues = get(config.value(), 'gateway.mode') === 'local' ? [] : [t('gateway.mode must be "local".')];
  issues.push(...(await configIssues(openclaw).catch(() => [])));
  if (issues.length) return { trouble: 'config', reason: configRefusal(issues.join(' ')) };
  return logged ?? { reason: t('The gateway refuses to start, although its config is valid. See its log.') };
}

export interface RepairWatch {
  /** Notes how things stand as a start is tried. */
  trying(): void;
  failed(trouble: Trouble | undefined, lines: string[]): void;
  mayBeMended(): boolean;
}

const withChildren = (folder: string): string[] => [
  folder,
  ...listFolder(folder)
    .slice(0, 200)
    .map((name) => join(folder, name)),
];

/** The living processes that the error names, or that the state folder's lock files do. */
function lockHolders({ stateDir }: Profile, lines: string[]): number[] {
  const locks = withChildren(join(stateDir, 'tmp'))
    .flatMap(withChildren)
    .filter((file) => /gateway.*\.lock$/.test(file));
  const named = [...[...lines, ...locks.map(readText)].join('\n').matchAll(/\bpid"?[ =:]+(\d+)/g)];
  return named.map(([, pid]) => Number(pid)).filter((pid) => pid > 1 && kill(pid, 0));
}

export function watchForRepair({ openclaw, profile }: GatewayDeps): RepairWatch {
  let tried = { at: Infinity, installsStamp: '' };
  let hasChanged = (): boolean => false;
  const databaseChangedAt = (): number | undefined => statOf(databaseIn(profile.stateDir))?.ctimeMs;

  /** Where a missing file would arrive. One that came between the start and its failure counts too. */
  function installChanged(lines: string[]): boolean {
    const install = openclaw.state.get();
    if (!install || 'missing' in install) return false;
    const root = dirname(install.entry);
    const name = missingModuleIn(lines);
    // Only these, since a folder that the gateway itself writes to would have it retried for ever.
    const places = name ? ['.', 'node_modules', '..'].map((inner) => resolve(root, inner, name)) : [];
    const hasArrived = (path: string): boolean => {
      const at = statOf(path)?.ctimeMs ?? 0;
      return at > tried.at && at <= Date.now();
    };
    return [...places.flatMap(withChildren), join(root, 'dist')].some(hasArrived);
  }

  return {
    trying() {
      tried = { at: Date.now(), installsStamp: openclaw.installsStamp() };
      hasChanged = () => false;
    },
    failed(trouble, lines) {
      const before = databaseChangedAt();
      const room = roomFor(profile);
      const holders = trouble === 'rival' ? lockHolders(profile, lines) : [];
      if (trouble === 'database') hasChanged = () => databaseChangedAt() !== before;
      else if (trouble === 'disk') hasChanged = () => roomFor(profile) > room + ROOM_BYTES;
      else if (trouble === 'rival') hasChanged = () => holders.some((pid) => !kill(pid, 0));
      // A file that is half written fails in ways of its own.
      else hasChanged = () => installChanged(lines);
    },
    mayBeMended: () =>
      tried.at !== Infinity && (hasChanged() || openclaw.installsStamp() !== tried.installsStamp),
  };
}
