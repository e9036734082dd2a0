// Which process is this profile's gateway, and on which port, by the lock files that it keeps in the state folder.
import { join } from 'node:path';
import { z } from 'zod';
import { kill } from '../../../native/processes/kill.ts';
import type { Identity } from '../../../native/processes/types.ts';
import { linkTarget, listFolder, readText } from '../../base/files.ts';
import { parseJson } from '../../base/json.ts';
import { processes } from '../../base/processes.ts';
import type { Profile } from '../config/profile.ts';

const lock = z.object({
  pid: z.int32().positive(),
  startTime: z.number(),
  port: z.int().min(1).max(65_535),
  configPath: z.string(),
  stateDir: z.string().optional(),
  /** Doctor and other commands take the same lock. */
  role: z.literal('gateway').optional(),
});
export type GatewayLock = z.output<typeof lock>;

const MS_FROM_1601_TO_1970 = 11_644_473_600_000n;

/** A start time of ours as OpenClaw records it: seconds on macOS, milliseconds on Windows, and ticks on Linux. */
export function asRecorded(startTime: string, platform = process.platform): number {
  if (platform === 'darwin') return Date.parse(`${startTime} UTC`) / 1000;
  if (platform === 'win32') return Number(BigInt(startTime) / 10_000n - MS_FROM_1601_TO_1970);
  return Number(startTime.split(':').at(-1));
}

/** A state folder that was copied has the locks of the original, which are left out. */
export function readLocks({ stateDir, configPath }: Profile): GatewayLock[] {
  const folder = join(stateDir, 'tmp', process.getuid ? `openclaw-${process.getuid()}` : 'openclaw');
  const isOurs = (found: GatewayLock): boolean =>
    linkTarget(found.configPath) === linkTarget(configPath) &&
    linkTarget(found.stateDir ?? stateDir) === linkTarget(stateDir);
  return listFolder(folder)
    .filter((name) => /^gateway\.\w+\.lock$/.test(name))
    .flatMap((name) => lock.safeParse(parseJson(readText(join(folder, name)) ?? '')).data ?? [])
    .filter(isOurs);
}

/** Gives a way to find the lock whose very process still runs. The system is asked once about each. */
export function lockHolderFinder(): (locks: GatewayLock[]) => Promise<GatewayLock | undefined> {
  const identities = new Map<string, Promise<Identity | undefined>>();

  async function isHeld({ pid, startTime }: GatewayLock): Promise<boolean> {
    const key = `${pid} ${startTime}`;
    if (!kill(pid, 0)) return (identities.delete(key), false);
    if (!identities.has(key))
      identities.set(
        key,
        processes.identify(pid).catch(() => undefined),
      );
    const identity = await identities.get(key);
    if (!identity || asRecorded(identity.startTime) !== startTime) return false;
    return ['running', 'paused'].includes(processes.liveness(identity));
  }

  return async (locks) => {
    for (const found of locks) if (await isHeld(found)) return found;
    return undefined;
  };
}
