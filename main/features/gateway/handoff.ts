// OpenClaw's contract with an external supervisor: how we ask it to end, and learn why it ended by itself.
import { z } from 'zod';
import { watchPart, type Dispose } from '../../../common/observable.ts';
import type { Env } from '../../../native/environment.ts';
import { isFile } from '../../base/files.ts';
import type { Install } from '../../openclaw/locate.ts';
import type { Intent, Service } from '../../supervisor/service.ts';
import type { Given } from '../given.ts';
import { causeIn } from './start-failure.ts';
import { wasStoppedByCommand } from './stop-record.ts';

const shutdown = z.object({ restartExpectedMs: z.number().nullish() });
const consumed = z.object({ status: z.string() });
const agreement = z.object({ ok: z.literal(true) });

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'];
/** What a shell between us and it makes of those signals. */
const STOP_CODES = [143, 130];
const CONSUME_MS = 60_000;
/** One that has just started is busy for seconds, and on Windows the alternative to its agreement is a kill. */
const AGREE_MS = 20_000;

/** Older releases know no supervisor, and after an update would move to a process that we do not know. */
const restartsInPlace = ({ version = '' }: Install): boolean => /^2026\.[1-8]\./.test(version);

/** For the gateway alone: with these, other `openclaw` commands would refuse to update it or install its service. */
export const supervisedEnv = (install: Install): Env => ({
  OPENCLAW_SUPERVISOR_MODE: 'external',
  OPENCLAW_NO_RESPAWN: restartsInPlace(install) ? '1' : undefined,
});

export type Handoff = Required<Pick<Service, 'askToEnd' | 'intent'>> & { starting(): void; stop: Dispose };

/** `stayed` is told when the process that was asked to end has started afresh in place instead. */
export function followHandoffs(
  { openclaw, services, profile, gateway: { link } }: Given,
  stayed: () => void,
): Handoff {
  /** What its last connection was told. An adopted process has no exit code, so this is all that there is. */
  let announced: Intent | undefined;
  let wasAskedToEnd = false;
  let wasUp = false;

  async function takeHandoff(pid: number): Promise<boolean> {
    const args = ['gateway', 'restart-handoff', 'consume', '--expected-pid', String(pid)];
    const reply = await openclaw.json(args, { timeoutMs: CONSUME_MS }).catch(() => undefined);
    return consumed.safeParse(reply).data?.status === 'accepted';
  }

  const disposers = [
    services.state.watch(() => (wasUp ||= services.statusOf('gateway')?.state === 'running')),
    link.onEvent((event, payload) => {
      const said = event === 'shutdown' && shutdown.safeParse(payload).data;
      if (said) announced = typeof said.restartExpectedMs === 'number' ? 'restart' : 'stop';
    }),
    watchPart(
      link.state,
      ({ session }) => session,
      () => {
        announced = undefined;
        if (wasAskedToEnd) stayed();
      },
    ),
  ];

  return {
    starting() {
      announced = undefined;
      wasUp = wasAskedToEnd = false;
    },
    async askToEnd() {
      const install = openclaw.state.get();
      const isOld = install && 'entry' in install && restartsInPlace(install);
      if (isOld || link.state.get().hindrance || !link.has('gateway.restart.request')) return false;
      wasAskedToEnd = true;
      return agreement.safeParse(
        await link.request('gateway.restart.request', { reason: 'Clawtray' }, AGREE_MS),
      ).success;
    },
    async intent({ pid, exit, lines, requested }) {
      const wasAsked = wasAskedToEnd;
      wasAskedToEnd = false;
      if (requested && !wasAsked) return 'stop';
      const install = openclaw.state.get();
      const isBeingReplaced = install && 'entry' in install && !isFile(install.entry);
      const wasSignalled = STOP_SIGNALS.includes(exit?.signal ?? '') || STOP_CODES.includes(exit?.code ?? 0);
      const isClean = exit ? exit.code === 0 : announced !== undefined;
      if (isClean && announced !== 'stop' && (await takeHandoff(pid))) return 'restart';
      // The handoff cannot be asked for while the install is being replaced, and older releases leave none.
      if (announced === 'restart') return isClean ? 'restart' : 'crash';
      if (isBeingReplaced) return 'crash';
      if (wasSignalled || (announced === 'stop' && !exit?.signal)) return 'stop';
      if (process.platform === 'win32' && (await wasStoppedByCommand(profile.stateDir, pid))) return 'stop';
      // One that leaves with code 0 before it is up, or after an error, has failed, unless it was told to go.
      const wasToldTo = lines.some((line) => /SIG(TERM|INT)\b/.test(line));
      return isClean && (wasToldTo || (wasUp && !causeIn(lines))) ? 'stop' : 'crash';
    },
    stop: () => disposers.forEach((dispose) => dispose()),
  };
}
