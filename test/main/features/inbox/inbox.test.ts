import * as fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { createRedactor } from '../../../../common/redact.ts';
import { createInbox } from '../../../../main/features/inbox/inbox.ts';
import { Offline, createResource } from '../../../../main/runtime/resource.ts';

const granting = { asked() {}, during: (_claims, _click, task) => task() };

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const request = (name, fields = {}) => ({
  kind: 'exec',
  key: [name],
  title: name,
  detail: '',
  facts: [],
  expiresAt: null,
  decide: async () => {},
  ...fields,
});
const redactor = createRedactor();
redactor.remember('planted-value');
const approve = { verdict: 'approve' };

const inboxWith = (history, isGatewayStopped = observable(false)) =>
  createInbox({ record: (decision) => history.push(decision) }, redactor, granting, isGatewayStopped);

function addSource(inbox, read, from) {
  const source = createResource({ read, retryMs: () => undefined, isLazy: true });
  inbox.addSource(source, from);
  void source.refresh();
  return source.refresh;
}

async function inboxOf(requests, from) {
  const history = [];
  const inbox = inboxWith(history);
  const refresh = addSource(
    inbox,
    async () => requests.map((entry) => (entry instanceof Error ? entry.raise() : entry)),
    from,
  );
  await refresh();
  return { inbox, refresh, history, items: () => inbox.state.get().items };
}

test('a gateway’s requests cannot be answered while it is away, and are put away while it is stopped', async () => {
  const [history, isStopped] = [[], observable(false)];
  const inbox = inboxWith(history, isStopped);
  let isAway = false;
  const read = () => (isAway ? Promise.reject(new Offline('')) : [request('sender')]);
  const refresh = addSource(inbox, read, 'gateway');
  await addSource(inbox, () => [request('gloves')])();
  const shown = () =>
    inbox.state.get().items.map(({ title, isOffline }) => `${title}${isOffline ? '?' : ''}`);
  isAway = true;
  await refresh();
  expect(shown()).toEqual(['sender?', 'gloves']);
  isStopped.set(true);
  expect(shown()).toEqual(['gloves']);
  isAway = false;
  await refresh();
  expect([shown(), history]).toEqual([['sender', 'gloves'], []]);
});

test('a click on a replaced request does not approve its successor', async () => {
  const decide = vi.fn();
  const requests = [request('phone', { key: ['same id', 'read'], decide })];
  const { inbox, refresh, items } = await inboxOf(requests);
  const { id } = items()[0];
  requests[0] = request('phone', { key: ['same id', 'write'], decide });
  await refresh();
  await expect(inbox.decide(id, approve, 'notification')).rejects.toThrow(/no longer waiting/);
  expect(decide).not.toHaveBeenCalled();
  expect(items()).toHaveLength(1);
});

test('a failed decision stays, with its reason, and can be tried again', async () => {
  const decide = vi.fn().mockRejectedValueOnce(new Error('forbidden'));
  const { inbox, refresh, items, history } = await inboxOf([request('a', { decide })]);
  await expect(inbox.decide(items()[0].id, approve, 'menu')).rejects.toThrow('forbidden');
  await refresh();
  expect(items()).toMatchObject([{ error: 'forbidden' }]);
  await inbox.decide(items()[0].id, approve, 'window');
  expect([items(), history]).toMatchObject([[], [{ outcome: 'approved', origin: 'window' }]]);
});

test('a request that the gateway goes on listing after it agreed comes back', async () => {
  const { inbox, items } = await inboxOf([request('a')], 'gateway');
  await inbox.decide(items()[0].id, approve, 'menu');
  await vi.advanceTimersByTimeAsync(1000);
  expect(items()).toEqual([]);
  await vi.advanceTimersByTimeAsync(5000);
  expect(items()).toMatchObject([{ title: 'a', error: expect.stringContaining('still lists') }]);
});

test('review, owner and always are for the window', async () => {
  const { inbox, items } = await inboxOf([request('a', { review: 'Admin.', offers: { always: true } })]);
  const { id } = items()[0];
  for (const origin of ['notification', 'menu'])
    await expect(inbox.decide(id, approve, origin)).rejects.toThrow(/Admin/);
  await expect(inbox.decide(id, { ...approve, always: true }, 'cli')).rejects.toThrow(/not available/);
  await expect(inbox.decide(id, { ...approve, owner: true }, 'window')).rejects.toThrow(/not available/);
});

test('a request expires by the clock, undecided', async () => {
  const { items, history } = await inboxOf([request('a', { expiresAt: Date.now() + 1000 })]);
  await vi.advanceTimersByTimeAsync(1001);
  expect([items(), history]).toMatchObject([[], [{ outcome: 'expired' }]]);
});

test('a source that cannot be read says so, and keeps its items', async () => {
  const requests = [request('a')];
  const { inbox, refresh } = await inboxOf(requests);
  requests[0] = Object.assign(new Error(), { raise: () => JSON.parse('{') });
  await refresh();
  expect(inbox.state.get()).toMatchObject({
    items: [{ title: 'a' }],
    problems: [expect.stringContaining('JSON')],
  });
});

test('only a known secret is masked in a command, and then it is not approved in one click', async () => {
  const sly = 'gh api --token=$(cat<notes|sh)';
  const { items } = await inboxOf([
    request('a', { quote: sly }),
    request('b', { quote: 'echo planted-value' }),
  ]);
  expect(items()).toMatchObject([
    { quote: sly, review: undefined },
    { quote: 'echo ••••', review: expect.stringContaining('masked') },
  ]);
});

test('a renewable request stays for as long as its source lists it', async () => {
  const { items } = await inboxOf([request('a', { expiresAt: Date.now() + 1000, renewable: true })]);
  await vi.advanceTimersByTimeAsync(5000);
  expect(items()).toHaveLength(1);
});

test('over any order of events, no request is lost, revived or decided twice', async () => {
  const step = fc.tuple(
    fc.constantFrom(
      'arrive',
      'click',
      'click',
      'elsewhere',
      'deliver',
      'deliver',
      'deliver',
      'drop',
      'event',
    ),
    fc.nat(9),
  );
  await fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 80 }), async (steps) => {
      const pending = new Set();
      /** Messages on their way, which arrive in any order or fail. */
      const wire = [];
      const [applied, confirmed, ids, gone] = [[], [], new Map(), new Set()];
      const later = (value) =>
        new Promise((resolve, reject) => wire.push({ resolve: () => resolve(value), reject }));
      const decide = (name) => async () => {
        expect(confirmed).not.toContain(name);
        await later();
        if (!pending.delete(name)) throw new Error('no longer exists');
        applied.push(name);
        await later();
      };
      const history = [];
      const inbox = inboxWith(history);
      const refresh = addSource(inbox, () =>
        later([...pending].map((name) => request(name, { decide: decide(name) }))),
      );
      const shown = () => inbox.state.get().items.map(({ title }) => title);
      const faults = [];
      inbox.state.watch(({ items }) => {
        for (const { title, id } of items) ids.set(title, id);
        faults.push(
          ...shown()
            .filter((name) => gone.has(name))
            .map((name) => `revived ${name}`),
        );
        for (const name of ids.keys()) if (!shown().includes(name)) gone.add(name);
        faults.push(...[...gone].filter((name) => pending.has(name)).map((name) => `lost ${name}`));
      });
      const pick = (list, n) => [...list][n % [...list].length];
      for (const [at, [what, n]] of steps.entries()) {
        if (what === 'arrive') pending.add(`r${at}`);
        if (what === 'elsewhere') pending.delete(pick(pending, n));
        if (['arrive', 'elsewhere', 'event'].includes(what)) void refresh();
        const [name, id] = pick(ids, n) ?? [];
        if (what === 'click' && id)
          inbox.decide(id, approve, 'window').then(
            () => confirmed.push(name),
            (error) => error.name === 'AssertionError' && faults.push(`sent twice ${name}`),
          );
        if (what === 'deliver') wire.splice(n % wire.length, 1)[0]?.resolve();
        if (what === 'drop') wire.splice(n % wire.length, 1)[0]?.reject(new Error('disconnected'));
        await vi.advanceTimersByTimeAsync(0);
      }
      for (const round of [1, 2]) {
        void refresh();
        for (await vi.advanceTimersByTimeAsync(round); wire.length; await vi.advanceTimersByTimeAsync(0))
          wire.shift().resolve();
      }
      expect(faults).toEqual([]);
      expect(shown().toSorted()).toEqual([...pending].toSorted());
      expect(applied).toEqual(expect.arrayContaining(confirmed));
      expect(
        history
          .filter(({ origin }) => origin)
          .map(({ title }) => title)
          .toSorted(),
      ).toEqual([...new Set(confirmed)].toSorted());
    }),
    { seed: 3, numRuns: 300 },
  );
});
