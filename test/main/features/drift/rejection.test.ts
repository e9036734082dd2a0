// What follows from the validator's answers, in orders and failures that the real one cannot be made to give.
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { driftProblems } from '../../../../main/features/drift/problems.ts';
import { watchRejection } from '../../../../main/features/drift/rejection.ts';
import { watchVerdict } from '../../../../main/features/drift/verdict.ts';
import { openDrift } from '../../../support/drift.ts';
import { fakeLink } from '../../../support/fake-link.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { TURN } from '../../../support/turn.ts';

function launch(home) {
  const openclaw = {
    given: [],
    find: async () => ({ entry: 'openclaw' }),
    async json(_args, { env } = {}) {
      if (openclaw.isBroken) throw new Error('It crashed.');
      openclaw.given.push(readFileSync(env?.OPENCLAW_CONFIG_PATH ?? home.configPath, 'utf8'));
      const valid = openclaw.isLenient || !openclaw.given.at(-1).includes('prot"');
      return { valid, issues: valid ? [] : [{ path: 'gateway', message: 'prot' }] };
    },
  };
  const drift = openDrift(home, { openclaw });
  const deps = { ...drift.context, settings: observable({}), gateway: { link: fakeLink({}) } };
  const service = observable({ state: 'running', owner: 'tray', outage: null });
  const verdict = watchVerdict(deps, drift, drift.history, service);
  onTestFinished(verdict.stop);
  const isRejected = () =>
    driftProblems(drift.read(), verdict.state.get()).some(({ id }) => id === 'config-rejected');
  return { openclaw, drift, deps, service, verdict, isRejected };
}

async function keptTypo() {
  const home = await scratchHome();
  const first = launch(home);
  home.edit(({ gateway }) => (gateway.prot = 1));
  await first.drift.keep();
  await first.verdict.settle();
  return { home, ...first };
}

test('a rejection outlasts a Keep that came first, a relaunch, other edits and a validator that fails', async () => {
  const { home, ...first } = await keptTypo();
  expect(first.isRejected()).toBe(true);
  first.verdict.stop();
  await first.drift.close();
  const { drift, openclaw, verdict, isRejected } = launch(home);
  expect(isRejected()).toBe(true);
  await drift.editor.set(TURN, [[['ui'], {}]]);
  openclaw.isBroken = true;
  await verdict.settle();
  expect(isRejected()).toBe(true);
  Object.assign(openclaw, { isBroken: false, isLenient: true });
  await verdict.settle();
  expect([isRejected(), drift.history.faultOf(drift.read().version)]).toEqual([false, undefined]);
});

test('the gateway’s own word raises a rejection, and ends one', async () => {
  const home = await scratchHome();
  home.edit(({ gateway }) => (gateway.prot = 1));
  const { drift, deps } = launch(home);
  const rejection = watchRejection(deps, drift, drift.history);
  onTestFinished(rejection.stop);
  rejection.heard('invalid');
  await expect.poll(() => rejection.state.get().issues).toEqual(['gateway is not valid (prot).']);
  rejection.heard('runs');
  expect(rejection.state.get().issues).toBeNull();
});

test.each([
  [
    'is rejected',
    (text) => text.replace('"mode": "local"', '"mode": "local", "prot": 1'),
    /gateway is not valid \(prot/,
  ],
  ['does not parse', (text) => `${text}}`, /syntax error/],
  ['has no mode', () => '{}', /gateway.mode/],
])('a running gateway is not restarted on a config that %s', async (_name, spoil, cause) => {
  const home = await scratchHome();
  const { openclaw, service, verdict } = launch(home);
  await verdict.refuseRestart();
  expect(openclaw.given).toEqual([]);
  writeFile(home.configPath, spoil(readFileSync(home.configPath, 'utf8')));
  await expect(verdict.refuseRestart()).rejects.toThrow(cause);
  service.patch({ state: 'stopped' });
  await verdict.refuseRestart();
});

test('neither Revert nor Restore brings a rejected config back, and its copy holds no secret', async () => {
  const { home, drift, openclaw } = await keptTypo();
  const id = drift.read().version;
  home.edit(({ gateway, logging }) => (delete gateway.prot, (logging.level = 'debug')));
  openclaw.given.length = 0;
  await expect(drift.undo()).rejects.toThrow(/would refuse the config. gateway is not valid \(prot/);
  await expect(drift.restore(TURN, drift.read().revision, id)).rejects.toThrow(/would refuse/);
  expect(openclaw.given[0]).not.toContain(home.token);
  await drift.undo('logging.level');
  openclaw.isBroken = true;
  await expect(drift.restore(TURN, drift.read().revision, id)).rejects.toThrow(/could not check whether/);
  expect(drift.paths()).toEqual(['gateway.prot']);
});
