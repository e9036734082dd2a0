// A gateway whose watcher has stopped. The real one gets there only by a race that Clawtray mostly prevents.
import { expect, onTestFinished, test, vi } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { watchVerdict } from '../../../../main/features/drift/verdict.ts';
import { createLock } from '../../../../main/runtime/lock.ts';
import { openDrift } from '../../../support/drift.ts';
import { fakeLink } from '../../../support/fake-link.ts';
import { scratchHome } from '../../../support/scratch.ts';

async function start(hash, startedAt) {
  const home = await scratchHome();
  const { live, history } = openDrift(home);
  const reply = { valid: true, hash, configRevisionHash: 'a', appliedConfigHash: 'a' };
  const ask = vi.fn(() => reply);
  const link = fakeLink({ 'config.get': ask });
  link.state.patch({ startedAt });
  vi.useFakeTimers();
  const drift = { state: observable({ state: 'clean' }) };
  const verdict = watchVerdict(
    { settings: observable({}), config: live, gateway: { link }, lock: createLock() },
    drift,
    history,
    observable(undefined),
  );
  onTestFinished(() => (verdict.stop(), void vi.useRealTimers()));
  async function after(change) {
    change();
    live.reload();
    await vi.advanceTimersByTimeAsync(40_000);
    return [verdict.state.get().unapplied, history.state.get().pins.healthy];
  }
  const colour = (seamColor) => () => home.edit((config) => (config.ui = { seamColor }));
  const [, first] = await after(colour('#000001'));
  return { reply, ask, link, after, colour, first };
}

test('a change that the gateway has not noticed is not applied, and has not run well', async () => {
  const { reply, after, colour, first } = await start('one');
  expect(first).toBeDefined();
  expect(await after(colour('#000002'))).toEqual([true, first]);
  expect(await after(colour('#000001'))).toEqual([false, first]);
  expect(await after(colour('#000003'))).toEqual([true, first]);
  const [unapplied, healthy] = await after(() => (reply.hash = 'three'));
  expect([unapplied, healthy === first]).toEqual([false, false]);
});

test('a gateway that has been started again is taken at its word', async () => {
  const { link, after, colour } = await start('one');
  expect((await after(colour('#000002')))[0]).toBe(true);
  expect((await after(() => link.state.patch({ session: 2 })))[0]).toBe(false);
});

test('a release that gives no hash of the file raises no alarm', async () => {
  const { after, colour } = await start(undefined);
  expect((await after(colour('#000002')))[0]).toBe(false);
});

test('a gateway that started on these files is not asked, and its first change is still checked', async () => {
  const { reply, ask, after, colour, first } = await start('one', Date.now() + 3_600_000);
  expect([first, ask.mock.calls]).toEqual([expect.any(String), []]);
  reply.config = { ui: { seamColor: '#000001' } };
  expect(await after(colour('#000002'))).toEqual([true, first]);
  const [unapplied, healthy] = await after(() => (reply.config.ui.seamColor = '#000002'));
  expect([unapplied, healthy === first]).toEqual([false, false]);
});
