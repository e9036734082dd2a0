import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Offline, Unsupported, createResource, derive } from '../../../main/runtime/resource.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test('each outcome has its state, the last good value stays, and only a failure is tried again soon', async () => {
  const outcomes = [1, new Error('broken'), new Offline('away'), new Unsupported('absent'), 2];
  const read = () => (outcomes[0] instanceof Error ? Promise.reject(outcomes.shift()) : outcomes.shift());
  const resource = createResource({ read, everyMs: () => 60_000 });
  const seen = [[resource.reading.get().state]];
  const began = performance.now();
  resource.onRead(() =>
    seen.push([resource.reading.get().state, resource.value(), (performance.now() - began) / 1000]),
  );
  await vi.advanceTimersByTimeAsync(190_000);
  expect(seen).toEqual([
    ['unread'],
    ['fresh', 1, 0],
    ['failed', 1, 60],
    ['offline', 1, 65],
    ['unsupported', 1, 125],
    ['fresh', 2, 185],
  ]);
});

test('a flood of hints neither starves nor multiplies readings, and one during a reading is not lost', async () => {
  const read = vi.fn(() => new Promise((resolve) => setTimeout(resolve, 100)));
  const resource = createResource({ read, isLazy: true });
  for (let ms = 0; ms < 200; ms += 10) {
    resource.hint();
    await vi.advanceTimersByTimeAsync(10);
  }
  await vi.advanceTimersByTimeAsync(60_000);
  expect(read).toHaveBeenCalledTimes(2);
});

test('readers of one list share its readings and its state, and a fault of one is its own', async () => {
  const read = vi.fn(() => [1, 2]);
  const list = createResource({ read, isLazy: true });
  const [count, broken] = [derive(list, ({ length }) => length), derive(list, (rows) => rows.x.y)];
  await Promise.all([count.refresh(), broken.refresh()]);
  expect([read.mock.calls.length, count.current(), broken.reading.get().state]).toEqual([1, 2, 'failed']);
  read.mockRejectedValue(new Offline('away'));
  await count.refresh();
  expect([count.reading.get(), count.value()]).toEqual([{ state: 'offline', message: 'away' }, 2]);
});

test('nothing is read or announced once it is stopped', async () => {
  const [read, listener] = [vi.fn(() => Promise.reject(new Error('broken'))), vi.fn()];
  const resource = createResource({ read });
  resource.onRead(listener);
  const reading = resource.refresh();
  await Promise.resolve();
  resource.stop();
  await Promise.all([reading, vi.advanceTimersByTimeAsync(60_000)]);
  expect([read.mock.calls.length, listener.mock.calls.length]).toEqual([1, 0]);
});
