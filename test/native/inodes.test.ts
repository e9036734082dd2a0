// A watcher of one file, as OpenClaw has on its config.
import { once } from 'node:events';
import { linkSync, readdirSync, readlinkSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { watch } from 'chokidar';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readText, writeAtomic } from '../../main/base/files.ts';
import { holdInodes } from '../../native/inodes.ts';
import { scratchHome } from '../support/scratch.ts';
import { sleep } from '../support/wait.ts';

async function held() {
  const { folder } = await scratchHome();
  const file = join(folder, 'watched.json');
  const inodes = holdInodes();
  onTestFinished(inodes.close);
  const save = (text) => (writeAtomic(file, text), inodes.follow([file]));
  save('first');
  return { file, inodes, save };
}

function descriptorsOn(file) {
  const leadsThere = (descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`).startsWith(file);
    } catch {
      return false;
    }
  };
  return readdirSync('/proc/self/fd').filter(leadsThere).length;
}

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test.each([null, 0, 1, 3])('a watcher hears of a save after two that were %s ms apart', async (gap) => {
    const { file, save } = await held();
    const watcher = watch(file, { ignoreInitial: true, awaitWriteFinish: { stabilityThreshold: 200 } });
    onTestFinished(() => watcher.close());
    let heard;
    watcher.on('all', () => (heard = readText(file)));
    await once(watcher, 'ready');
    save('second');
    if (gap !== null) await sleep(gap);
    save('third');
    await expect.poll(() => heard).toBe('third');
    save('fourth');
    await expect.poll(() => heard).toBe('fourth');
  });

  test('few replaced files are held, and not for long', async () => {
    const { file, inodes, save } = await held();
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    for (let count = 0; count < 100; count++) save(String(count));
    inodes.follow([file, file, `${file}.absent`]);
    expect(descriptorsOn(file)).toBe(65);
    vi.runAllTimers();
    expect(descriptorsOn(file)).toBe(1);
    inodes.close();
    save('after');
    expect(descriptorsOn(file)).toBe(0);
  });

  test('a replaced file that lives on as an editor’s backup is not touched', async () => {
    const { file, save } = await held();
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    linkSync(file, `${file}~`);
    const { mtimeMs } = statSync(file);
    rmSync(file);
    save('second');
    vi.runAllTimers();
    expect(statSync(`${file}~`).mtimeMs).toBe(mtimeMs);
  });
});
