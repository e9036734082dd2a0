// A gateway under systemd, which is asked directly: that takes milliseconds, and works while OpenClaw is broken.
import { constants } from 'node:os';
import { t } from '../../../../common/i18n.ts';
import type { Unit, UnitFacts } from '../../../../native/processes/systemd-unit.ts';
import { lastLines } from '../../../base/run.ts';
import type { Backend, Failure, ServiceReport } from './backend.ts';

const STOP_MS = 360_000;
const EXITED = '1';

function failureIn(facts: UnitFacts): Failure | undefined {
  const { Result, ExecMainCode, ExecMainStatus, InvocationID = '' } = facts;
  if (Result === 'success') return undefined;
  const status = Number(ExecMainStatus);
  const signal = Object.entries(constants.signals).find(([, number]) => number === status)?.[0] ?? null;
  const exit = ExecMainCode === EXITED ? { code: status, signal: null } : { code: null, signal };
  const words = {
    'oom-kill': t('The system ended the gateway because memory ran out.'),
    'start-limit-hit': t('The gateway exited too often, so systemd stopped restarting it.'),
  }[Result ?? ''];
  // systemd's own code for a program that it could not run.
  const notRun =
    exit.code === 203 &&
    t(
      'The service points to a copy of Node or OpenClaw that no longer exists. Run “openclaw gateway install --force”.',
    );
  return { exit, words: notRun || words, run: InvocationID };
}

export function reportOf(facts: UnitFacts): ServiceReport {
  const { LoadState, ActiveState, SubState = '' } = facts;
  const pid = Number(facts.MainPID) || undefined;
  if (ActiveState === 'deactivating') return { state: 'stopping', pid };
  if (SubState.startsWith('auto-restart')) return { state: 'waiting', failure: failureIn(facts) };
  if (ActiveState !== 'inactive' && ActiveState !== 'failed') return { state: 'running', pid };
  if (LoadState === 'not-found') return { state: 'removed' };
  return ActiveState === 'failed' ? { state: 'failed', failure: failureIn(facts) } : { state: 'stopped' };
}

export function systemdBackend(unit: Unit): Backend {
  return {
    ask: () => unit.show().then(reportOf),
    stamp: unit.stamp,
    output: async (run) => lastLines(await unit.journal(60, run), 60),
    async control(verb) {
      if (verb === 'stop') return unit.order(['stop'], STOP_MS);
      // A hung process would sit out the whole of its stop timeout.
      if (verb === 'replace') await unit.order(['kill', '--signal=SIGKILL']).catch(() => {});
      // Or a unit that has used up its starts would refuse.
      await unit.order(['reset-failed']).catch(() => {});
      await unit.order([verb === 'start' ? 'start' : 'restart', '--no-block']);
    },
  };
}
