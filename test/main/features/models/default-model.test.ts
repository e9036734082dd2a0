// A gateway that is slow to end a reload, or drops one. The real one does that only under load, and not on demand.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { makeDefault } from '../../../../main/features/models/default-model.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const [OLD, NEW] = ['anthropic/old', 'together/new'];
const NOT_ACTIVE = {
  ok: false,
  status: 'unavailable',
  error: 'Gateway settings are saved but not active yet.',
};

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

async function choose({ applies = () => true, verdict, signal = new AbortController().signal }) {
  const value = { agents: { defaults: { model: OLD } } };
  const written = [];
  let asked = 0;
  const job = {
    provider: 'together',
    agentId: 'main',
    scope: {},
    signal,
    kept: NEW,
    activate: () => Promise.reject(new Error('invalid openclaw.setup.activate.start params')),
    config: { value: () => value, reload: () => ({ value: structuredClone(value) }) },
    editor: { set: async (_turn, [[, model]]) => written.push((value.agents.defaults.model = model)) },
    link: fakeLink({
      'config.get': () => ({
        valid: true,
        config: value,
        configRevisionHash: 'a',
        appliedConfigHash: applies(written) ? 'a' : 'b',
      }),
      'openclaw.setup.verify': () => verdict(++asked),
    }),
  };
  const ended = makeDefault(job, {}).catch(({ message }) => message);
  await vi.runAllTimersAsync();
  return { outcome: await ended, written };
}

test('a reload that has not ended is waited for, and the config is left alone meanwhile', async () => {
  expect(await choose({ verdict: (asked) => (asked < 10 ? NOT_ACTIVE : { ok: true }) })).toEqual({
    outcome: { modelRef: NEW },
    written: [NEW],
  });
});

test('a reload that was dropped is brought about again', async () => {
  expect(await choose({ applies: ({ length }) => length > 3, verdict: () => ({ ok: true }) })).toEqual({
    outcome: { modelRef: NEW },
    written: [NEW, OLD, NEW, OLD, NEW],
  });
});

test.each([
  [NOT_ACTIVE, 'The gateway has not applied the choice of model.', 6],
  [{ ok: false, status: 'auth', error: 'Invalid key' }, 'Invalid key', 2],
])('the earlier model is put back after %j', async (answer, words, writes) => {
  const { outcome, written } = await choose({ verdict: () => answer });
  expect([outcome, written.length, written.at(-1)]).toEqual([words, writes, OLD]);
});

test('a cancel puts the earlier model back, even if the new one then answers', async () => {
  const cancel = new AbortController();
  const verdict = () => (cancel.abort(new Error('Cancelled')), { ok: true });
  expect(await choose({ verdict, signal: cancel.signal })).toEqual({
    outcome: 'Cancelled',
    written: [NEW, OLD],
  });
});
