import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeAtomic } from '../../../main/base/files.ts';
import { copyAccessList } from '../../../native/access-list.ts';
import { scratchHome } from '../../support/scratch.ts';

vi.mock('node:fs', async (original) => {
  const real = await original();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});

vi.mock('../../../native/access-list.ts', () => ({ copyAccessList: vi.fn(() => true) }));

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

test('on Windows a file keeps its access list, which is in place before the content is', async () => {
  const { configPath: file } = await scratchHome();
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => platform.mockRestore());
  fs.renameSync.mockReset();
  const seen = [];
  copyAccessList.mockImplementationOnce((from, to) => seen.push([from, fs.readFileSync(to, 'utf8')]));
  writeAtomic(file, 'secret');
  expect(seen).toEqual([[fs.realpathSync(file), '']]);

  const { ino } = fs.statSync(file);
  copyAccessList.mockReturnValueOnce(false);
  writeAtomic(file, 'in place');
  expect([fs.statSync(file).ino, fs.readFileSync(file, 'utf8')]).toEqual([ino, 'in place']);
});
