import { expect, test } from 'vitest';
import { isFault } from '../../../../common/problems.ts';
import { gatewayProblems } from '../../../../main/features/gateway/problems.ts';
import { initialStatus } from '../../../../main/supervisor/service.ts';

const STATES = ['absent', 'stopped', 'starting', 'running', 'degraded', 'backoff', 'failed'];
const both = [false, true];

/** Every way that one service can stand. */
const cases = STATES.flatMap((state) =>
  both.flatMap((inOutage) =>
    both.flatMap((blocked) =>
      both.flatMap((refused) => both.map((moving) => ({ state, inOutage, blocked, refused, moving }))),
    ),
  ),
);

function faultsOf(id, { state, inOutage, blocked, refused, moving }) {
  return gatewayProblems({
    services: [{ ...initialStatus(id, id), state, blocked, outage: inOutage ? 1 : null }],
    gateway: { connection: { phase: 'connected' }, auth: { matches: !refused, reason: null, fix: null } },
    keychainProblem: blocked ? 'locked' : undefined,
    isMovingSecrets: moving,
  }).filter(isFault);
}

test('a gateway that is not running is never without a fault, since other features count on that', () => {
  expect(cases.filter((stands) => stands.state !== 'running' && !faultsOf('gateway', stands).length)).toEqual(
    [],
  );
});

test('another service is a fault unless it runs, was stopped on purpose or is not installed', () => {
  for (const stands of cases.filter(({ refused }) => !refused)) {
    const isFine =
      stands.state === 'running' || (['stopped', 'absent'].includes(stands.state) && !stands.inOutage);
    expect([stands, faultsOf('relay', stands).map(({ severity }) => severity)]).toEqual([
      stands,
      isFine ? [] : ['attention'],
    ]);
  }
});

test('a refused credential is announced at once, or after a minute if the gateway may be applying it', () => {
  const waitOf = (mayBeApplying) =>
    gatewayProblems({
      services: [],
      gateway: { connection: { phase: 'refused' }, auth: { matches: false, fix: 'restart', mayBeApplying } },
    }).map(({ notice }) => notice.afterMs);
  expect([waitOf(undefined), waitOf(true)]).toEqual([[0], [60_000]]);
});
