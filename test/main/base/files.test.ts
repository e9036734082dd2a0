import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeAtomic } from '../../../main/base/files.ts';
import { scratchHome } from '../../support/scratch.ts';

vi.mock('node:fs', async (original) => {
  const real = await original();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});

test('on Windows a write waits for a program that has the file open, and gives up cleanly', async () => {
  const folder = join((await scratchHome()).folder, 'files');
  const file = join(folder, 'a.json');
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => platform.mockRestore());
  const busy = () => {
    throw Object.assign(new Error('in use'), { code: 'EPERM' });
  };
  fs.renameSync.mockImplementationOnce(busy).mockImplementationOnce(busy);
  writeAtomic(file, 'first');
  fs.renameSync.mockImplementation(busy);
  expect(() => writeAtomic(file, 'second')).toThrow('in use');
  expect([fs.readdirSync(folder), fs.readFileSync(file, 'utf8')]).toEqual([['a.json'], 'first']);
});
