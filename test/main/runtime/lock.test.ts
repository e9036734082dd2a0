import { expect, test } from 'vitest';
import { createLock } from '../../../main/runtime/lock.ts';

const config = (reason) => ({ reason, parts: ['config'] });
const tick = () => new Promise(setImmediate);

/** Asks for a turn, and holds it until `end`. */
function ask(lock, request, signal) {
  const { promise, resolve } = Promise.withResolvers();
  const asker = { told: [], end: () => (resolve(), tick()) };
  const waiter = { signal, tell: (line) => asker.told.push(line) };
  asker.done = lock
    .during(request, (turn) => ((asker.turn = turn), promise), waiter)
    .catch(({ message }) => message);
  return asker;
}

test('a waiter is told of each holder in turn, and none that came later overtakes it', async () => {
  const lock = createLock();
  const [first, second, alone, shared] = [
    config('A.'),
    config('B.'),
    { reason: 'C.', exclusive: true },
    { reason: 'D.' },
  ].map((request) => ask(lock, request));
  await first.end();
  expect([Boolean(second.turn), alone.turn, shared.turn]).toEqual([true, undefined, undefined]);
  await second.end();
  await alone.end();
  expect(alone.told).toEqual(['A. Waiting for that to finish…', 'B. Waiting for that to finish…']);
  expect([shared.told, Boolean(shared.turn)]).toEqual([['C. Waiting for that to finish…'], true]);
});

test('a token is good only for its parts, and only while its turn lasts', async () => {
  const lock = createLock();
  const [editing, shared] = [ask(lock, config('A.')), ask(lock, { reason: 'B.' })];
  editing.turn.require('config');
  expect(() => shared.turn.require('config')).toThrow(/without a turn/);
  await editing.end();
  expect(() => editing.turn.require()).toThrow(/without a turn/);
});

test('a turn is kept for work that outlives its command, even if that fails', async () => {
  const lock = createLock();
  const work = Promise.withResolvers();
  await lock.during(config('A.'), (turn) => turn.keep(work.promise));
  const next = ask(lock, config('B.'));
  await tick();
  expect(next.turn).toBeUndefined();
  work.reject(new Error('failed'));
  await tick();
  expect(next.turn).toBeDefined();
});

test('a request that is withdrawn or refused while it waits is never carried out', async () => {
  const lock = createLock();
  const gone = new AbortController();
  const [holder, withdrawn, ...refused] = [undefined, gone.signal, undefined, undefined].map((signal) =>
    ask(lock, config('A.'), signal),
  );
  gone.abort();
  lock.refuseWaiting('Stopped.');
  await holder.end();
  expect(await Promise.all([withdrawn, ...refused].map(({ done, turn }) => turn ?? done))).toEqual([
    'Cancelled.',
    'Stopped.',
    'Stopped.',
  ]);
});

test('a long line is refused, and so is all that may not run while the state is frozen', async () => {
  const lock = createLock();
  const askers = Array.from({ length: 40 }, () => ask(lock, config('A.')));
  expect(await askers.at(-1).done).toBe('A. Try again when that has finished.');
  lock.frozen.set({ reason: 'Frozen.', mayRun: false });
  expect(await ask(lock, { reason: 'B.' }).done).toBe('Frozen. Try again when that has finished.');
  expect(ask(lock, { reason: 'C.', whileFrozen: true }).turn).toBeDefined();
});

test('a request that waits for one part does not hold up another that could run', async () => {
  const lock = createLock();
  const [, both, other] = [['config'], ['config', 'access'], ['access']].map((parts) =>
    ask(lock, { reason: 'A.', parts }),
  );
  expect([both.turn, Boolean(other.turn)]).toEqual([undefined, true]);
});

test('work that nobody would ask for again waits where a command is refused', async () => {
  const lock = createLock();
  const signIn = ask(lock, { ...config('A.'), refuses: true });
  const [command, recovery] = [ask(lock, config('B.')), ask(lock, { ...config('C.'), isPatient: true })];
  await signIn.end();
  expect([await command.done, Boolean(recovery.turn)]).toEqual([
    'A. Try again when that has finished.',
    true,
  ]);
});
