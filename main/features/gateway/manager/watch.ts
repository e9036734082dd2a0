// Keeps up with a managed gateway without starting a program on a timer: the manager is asked when something changes.
import type { Identity, Liveness } from '../../../../native/processes/types.ts';
import { processes } from '../../../base/processes.ts';
import { gatewayNow } from '../../../openclaw/api/clock.ts';
import { safeLines } from '../../../supervisor/log.ts';
import { describeExit } from '../../../supervisor/machine/failures.ts';
import type { Cause, Managed, Manager } from '../../../supervisor/service.ts';
import { EX_CONFIG, explainFailure } from '../explain.ts';
import type { GatewayDeps } from '../index.ts';
import { linesOnDisk } from '../log-file.ts';
import type { Backend, Failure, ServiceReport } from './backend.ts';

/** A manager that is between two states is asked again after this, and then ever less often. */
const FIRST_AGAIN_MS = 1000;
const LAST_AGAIN_MS = 32_000;

export function watchManaged(deps: GatewayDeps, backend: Backend): Manager {
  let last: { report: ServiceReport; identity?: Identity } | undefined;
  let signs = '';
  let again = { at: Infinity, ms: 0 };
  let explained: { run: string; cause: Cause; lastLines: string[] } | undefined;
  /** The file also holds what earlier processes logged. */
  let wellAt = 0;

  async function explain({ exit, words, run }: Failure): Promise<Partial<Managed>> {
    if (explained?.run !== run) {
      const output = await backend.output(run);
      const lines = safeLines(output.length ? output : linesOnDisk(deps, 60, wellAt), deps.redactor, 60);
      const found = exit?.signal ? undefined : await explainFailure(deps, lines, exit?.code === EX_CONFIG);
      const cause = found ?? { reason: words ?? describeExit(exit) };
      explained = { run, cause, lastLines: lines.slice(-12) };
    }
    return { cause: explained.cause, lastLines: explained.lastLines };
  }

  return {
    async control(verb) {
      await backend.control(verb);
      signs = '';
      explained = undefined;
    },
    async look(probe) {
      if (probe === 'up') {
        wellAt = gatewayNow(deps.gateway.link);
        signs = '';
        return undefined;
      }
      const livenessNow = (): Liveness | undefined => last?.identity && processes.liveness(last.identity);
      const stamp = backend.stamp();
      const signsNow = (): string => JSON.stringify([probe, livenessNow(), stamp]);
      const hasChanged = signsNow() !== signs;
      if (hasChanged || performance.now() >= again.at) {
        const report = await backend.ask();
        last = { report, identity: report.pid ? await processes.identify(report.pid) : undefined };
        signs = signsNow();
        const ms = hasChanged ? FIRST_AGAIN_MS : Math.min(again.ms * 2, LAST_AGAIN_MS);
        const isBetween =
          ['waiting', 'stopping'].includes(report.state) || (report.state === 'running' && !last.identity);
        again = { ms, at: isBetween || hasChanged ? performance.now() + ms : Infinity };
      }
      const { state, pid, failure } = last!.report;
      return {
        state: state === 'running' && livenessNow() === 'paused' ? 'paused' : state,
        pid,
        ...(failure && (await explain(failure))),
      };
    },
  };
}
