// A gateway that is slow to end a reload, or drops one. The real one does that only under load, and not on demand.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { putInPlace, tryModel } from '../../../../main/features/models/choose.ts';
import { afterEdits } from '../../../../main/openclaw/config/edit.ts';
import { fakeLink } from '../../../support/fake-link.ts';
import { verifyUtilityModel } from '../../../../main/openclaw/api/models.ts';

const [OLD, NEW] = ['anthropic/old', 'together/new'];
const [BEFORE, TRIED, CHOSEN] = [
  { model: OLD, utilityModel: '' },
  { model: OLD, utilityModel: NEW },
  { model: NEW, utilityModel: '' },
];
const NOW_THE_MODEL = 'together/new answered, and is now the assistant’s model.';
const NOT_APPLIED = 'The gateway has not switched to the new model.';
const NOT_ACTIVE = {
  ok: false,
  status: 'unavailable',
  error: 'Gateway settings are saved but not active yet.',
};

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

async function choose({
  applies = () => true,
  verdict = () => ({ ok: true }),
  signal = new AbortController().signal,
  gateway = {},
}) {
  let value = { gateway, agents: { defaults: BEFORE } };
  const written = [];
  let asked = 0;
  const link = fakeLink({
    'config.get': () => ({
      valid: true,
      config: value,
      configRevisionHash: 'a',
      appliedConfigHash: applies(written) ? 'a' : 'b',
    }),
    'openclaw.setup.verify': () => verdict(++asked),
  });
  const job = {
    original: value,
    target: { agentId: '', role: 'primary', lead: 'main', users: ['main'], agents: [{ id: 'main' }] },
    dialogue: { signal, say() {} },
    deps: {
      gateway: { link },
      config: { value: () => value, reload: () => ({ value }) },
      editor: {
        set: async (_turn, edits) => written.push((value = afterEdits(value, edits)).agents.defaults),
      },
    },
  };
  const ended = tryModel(job, NEW)
    .then(() => putInPlace(job, NEW))
    .then(
      ({ words }) => words,
      ({ message }) => message,
    );
  await vi.runAllTimersAsync();
  return [await ended, written];
}

test('a reload that has not ended is waited for, and the config is left alone meanwhile', async () =>
  expect(await choose({ verdict: (asked) => (asked < 10 ? NOT_ACTIVE : { ok: true }) })).toEqual([
    NOW_THE_MODEL,
    [TRIED, CHOSEN],
  ]));

test('a reload that was dropped is brought about again', async () =>
  expect(await choose({ applies: ({ length }) => length === 3 || length > 4 })).toEqual([
    NOW_THE_MODEL,
    [TRIED, BEFORE, TRIED, CHOSEN, TRIED, CHOSEN],
  ]));

test('a choice that the gateway never applies is not called a success', async () => {
  const [words, written] = await choose({ applies: ({ length }) => length === 1 });
  expect([words, written.at(-1).model]).toEqual([NOT_APPLIED, OLD]);
});

test.each([
  [NOT_ACTIVE, NOT_APPLIED],
  [{ ok: false, status: 'auth', error: 'Invalid key' }, 'Invalid key'],
])('the model never takes over after %j', async (answer, expected) => {
  const [words, written] = await choose({ verdict: () => answer });
  expect([words, new Set(written.map(({ model }) => model))]).toEqual([expected, new Set([OLD])]);
});

test('after a cancel the model does not take over, even if it then answers', async () => {
  const cancel = new AbortController();
  const verdict = () => (cancel.abort(new Error('Cancelled')), { ok: true });
  expect(await choose({ verdict, signal: cancel.signal })).toEqual(['Cancelled', [TRIED]]);
});

test('a gateway that does not reload is given the choice, and nothing is said to have answered', async () =>
  expect(await choose({ gateway: { reload: { mode: 'off' } } })).toEqual([
    expect.stringMatching(/^Your choice is saved, .* Restart the gateway/),
    [CHOSEN],
  ]));

test('a gateway that cannot be asked for a utility model has its provider probed', async () => {
  const link = fakeLink({
    'openclaw.setup.verify': () =>
      Promise.reject(new Error("invalid params: unexpected property 'modelTarget'")),
    'models.probe': ({ provider }) => ({ status: provider === 'good' ? 'ok' : 'auth' }),
  });
  expect(await verifyUtilityModel(link, 'work', 'good')).toMatchObject({ ok: true });
  expect(await verifyUtilityModel(link, 'work', 'bad')).toMatchObject({ ok: false, status: 'auth' });
});
