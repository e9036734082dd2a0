// On Windows `openclaw gateway stop` ends the gateway outright, which looks like a crash but for a line in a log.
import { join } from 'node:path';
import { sleep } from '../../../common/tasks.ts';
import { readTail } from '../../base/files.ts';

/** The line is written after the process has been ended. */
const WRITE_MS = 500;
/** Windows gives a pid out again soon. */
const RECENT_MS = 120_000;

export async function wasStoppedByCommand(stateDir: string, pid: number): Promise<boolean> {
  await sleep(WRITE_MS);
  const log = readTail(join(stateDir, 'logs', 'gateway-restart.log'), 4096);
  return [...log.matchAll(/^\[(.+?)\] .* action=stop .* pid=(\d+)\b/gm)].some(
    ([, at, stopped]) => Number(stopped) === pid && Date.now() - Date.parse(at!) < RECENT_MS,
  );
}
