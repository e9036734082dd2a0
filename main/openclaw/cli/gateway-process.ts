// The commands of OpenClaw's contract with an external supervisor.
import { z } from 'zod';
import type { Env } from '../../../native/environment.ts';
import type { Launch } from '../../../native/processes/types.ts';
import type { OpenClaw } from '../command.ts';
import type { Install } from '../locate.ts';
import { isTooOld } from '../supported.ts';
import { subcommand } from './subcommand.ts';

const run = subcommand('gateway run');
const consume = subcommand('gateway restart-handoff consume', '--expected-pid', '--json');

const consumed = z.object({ status: z.literal('accepted') });
const CONSUME_MS = 60_000;

/** Such a release knows no supervisor, and after an update would move to a process that we do not know. */
export const restartsInPlace = ({ version }: Install): boolean => isTooOld(version);

/** `added` are variables for the gateway. */
export async function gatewayLaunch(openclaw: OpenClaw, install: Install, added: Env): Promise<Launch> {
  const launch = await openclaw.launch(run());
  // For the gateway alone: with these, other commands would refuse to update it or install its service.
  const supervised = {
    OPENCLAW_SUPERVISOR_MODE: 'external',
    OPENCLAW_NO_RESPAWN: restartsInPlace(install) ? '1' : undefined,
  };
  return { ...launch, env: { ...launch.env, ...added, ...supervised } };
}

/** Whether that process ended in order to be started again. It can be asked once. */
export async function takeHandoff(openclaw: OpenClaw, pid: number): Promise<boolean> {
  const args = consume('--expected-pid', [String(pid)]);
  const reply = await openclaw.json(args, { timeoutMs: CONSUME_MS }).catch(() => undefined);
  return consumed.safeParse(reply).success;
}
