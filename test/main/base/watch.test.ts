import { chmodSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { sleep } from '../../../common/tasks.ts';
import { readText, writeAtomic } from '../../../main/base/files.ts';
import { watchFiles } from '../../../main/base/watch.ts';
import { scratchHome } from '../../support/scratch.ts';

test('a file is seen whenever its folder appears, with other watchers on the same folders', async () => {
  const { folder } = await scratchHome();
  const seen = new Map();
  const files = await Promise.all(
    Array.from({ length: 60 }, async (_, n) => {
      await sleep(n * 20);
      const state = join(folder, `home-${n}`, 'state');
      mkdirSync(state, { recursive: true });
      const [file, ...others] = ['root/pending.json', 'config.json', 'root/deeper/log'].map((name) =>
        join(state, name),
      );
      for (const path of [file, ...others]) {
        const watcher = watchFiles(() => seen.set(path, readText(path)), 15);
        watcher.follow([path]);
        onTestFinished(watcher.close);
      }
      await sleep(n);
      mkdirSync(join(state, 'root'));
      await sleep(n % 20);
      mkdirSync(join(state, 'root', 'deeper'));
      if (n % 2) writeAtomic(file, 'first');
      await sleep(500);
      writeAtomic(file, 'second');
      return file;
    }),
  );
  await expect.poll(() => files.filter((file) => seen.get(file) !== 'second')).toEqual([]);
});

test('a save is seen right after its folder’s mode was set, as OpenClaw does on each write', async () => {
  const { folder } = await scratchHome();
  const seen = new Map();
  const files = Array.from({ length: 100 }, (_, n) => join(folder, `home-${n}`, 'state', 'config.json'));
  for (const file of files) {
    writeAtomic(file, 'first');
    const watcher = watchFiles(() => seen.set(file, readText(file)), 15);
    watcher.follow([file]);
    onTestFinished(watcher.close);
  }
  await expect.poll(() => seen.size).toBe(files.length);
  await sleep(300);
  for (const [n, file] of files.entries()) {
    chmodSync(dirname(file), 0o700);
    // Each save lands in another turn of the event loop, so one lands where chokidar swaps its watch.
    for (let turn = 0; turn < n % 25; turn++) await setImmediate();
    writeAtomic(file, 'second');
    await sleep(5);
  }
  await expect.poll(() => files.filter((file) => seen.get(file) !== 'second')).toEqual([]);
});
