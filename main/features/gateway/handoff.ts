// OpenClaw's contract with an external supervisor: how we ask it to end, and learn why it ended by itself.
import { disposeAll, watchField, type Dispose } from '../../../common/observable.ts';
import { isFile } from '../../base/files.ts';
import { canRequestRestart, onShutdown, requestRestart } from '../../openclaw/api/gateway.ts';
import { restartsInPlace, takeHandoff } from '../../openclaw/cli/gateway-process.ts';
import type { Intent, Service } from '../../supervisor/service.ts';
import type { GatewayDeps } from './index.ts';
import { causeIn } from './start-failure.ts';
import { wasStoppedByCommand } from './stop-record.ts';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'];
/** What a shell between us and it makes of those signals. */
const STOP_CODES = [143, 130];
/** The gateway's own line, from its start: what it logs of a message may hold any words. */
const STOPPING = /^(\d\S+ )?(INFO )?\[gateway\] received SIG(TERM|INT); shutting down/;

export type Handoff = Required<Pick<Service, 'askToEnd' | 'intent'>> & {
  starting(entry: string): void;
  stop: Dispose;
};

export function followHandoffs({ openclaw, services, profile, gateway: { link } }: GatewayDeps): Handoff {
  /** What its last connection was told. An adopted process has no exit code, so this is all that there is. */
  let announced: Intent | undefined;
  let wasAskedToEnd = false;
  let wasUp = false;
  /** The script that the process runs. A search since may have found another, or none. */
  let ranFrom: string | undefined;

  const stop = disposeAll(
    services.state.watch(() => (wasUp ||= services.statusOf('gateway')?.state === 'running')),
    onShutdown(link, (intent) => (announced = intent)),
    watchField(link.state, 'session', () => {
      announced = undefined;
      // The process that was asked to end has started afresh in place instead.
      if (wasAskedToEnd) void services.get('gateway').insist();
    }),
  );

  return {
    starting(entry) {
      ranFrom = entry;
      announced = undefined;
      wasUp = wasAskedToEnd = false;
    },
    async askToEnd() {
      const install = openclaw.state.get();
      const isOld = install && 'entry' in install && restartsInPlace(install);
      if (isOld || link.state.get().hindrance || !canRequestRestart(link)) return false;
      wasAskedToEnd = true;
      return requestRestart(link);
    },
    async intent({ pid, exit, lines, requested }) {
      const wasAsked = wasAskedToEnd;
      wasAskedToEnd = false;
      if (requested && !wasAsked) return 'stop';
      const install = openclaw.state.get();
      const entry = ranFrom ?? (install && 'entry' in install && install.entry);
      const isBeingReplaced = entry ? !isFile(entry) : Boolean(install);
      const wasSignalled = STOP_SIGNALS.includes(exit?.signal ?? '') || STOP_CODES.includes(exit?.code ?? 0);
      const isClean = exit ? exit.code === 0 : announced !== undefined;
      if (isClean && announced !== 'stop' && (await takeHandoff(openclaw, pid))) return 'restart';
      // The handoff cannot be asked for while the install is being replaced, and older releases leave none.
      if (announced === 'restart') return isClean ? 'restart' : 'crash';
      if (isBeingReplaced) return 'crash';
      // OpenClaw's own watchdog kills a process that lingers in its shutdown.
      const wasStopping = announced === 'stop' || lines.some((line) => STOPPING.test(line));
      if (wasSignalled || (wasStopping && (!exit?.signal || exit.signal === 'SIGKILL'))) return 'stop';
      if (process.platform === 'win32' && (await wasStoppedByCommand(profile.stateDir, pid))) return 'stop';
      // One that leaves with code 0 before it is up, or after an error, has failed, unless it was told to go.
      const wasToldTo = lines.some((line) => /SIG(TERM|INT)\b/.test(line));
      return isClean && (wasToldTo || (wasUp && !causeIn(lines))) ? 'stop' : 'crash';
    },
    stop,
  };
}
