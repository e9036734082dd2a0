import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withoutDescriptors } from '../../../native/processes/descriptors.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';
import { isLinux } from '../../support/system.ts';

test.runIf(isLinux)(
  'the program gets its pid, arguments and variables, and no other descriptor',
  async () => {
    const { folder, env } = await scratchHome();
    const report = `const isOpen = (fd) => { try { return fs.readlinkSync('/proc/self/fd/' + fd) === '/dev/zero'; } catch { return false; } };
    JSON.stringify([process.pid, process.argv.slice(1), process.env['odd.name'], [3, 40].filter(isOpen)])`;
    const words = ['$HOME', '*', "it's", ''];
    const launch = {
      command: 'node',
      args: ['-p', report, ...words],
      env: { ...env, 'odd.name': 'kept', BASH_ENV: writeFile(join(folder, 'rc'), 'echo read') },
    };
    function start({ command, args }) {
      const opening = ['-p', '-c', 'exec "$@" 3</dev/zero 40</dev/zero', '-', command, ...args];
      const { pid, stdout } = spawnSync('/bin/bash', opening, { env: launch.env, encoding: 'utf8' });
      return { pid, seen: JSON.parse(stdout) };
    }
    expect(start(withoutDescriptors(launch, false)).seen[3]).toEqual([3, 40]);
    const { pid, seen } = start(withoutDescriptors(launch, true));
    expect(seen).toEqual([pid, words, 'kept', []]);
  },
);

test('a program that is not there is left for Node to report', () => {
  const launch = { command: 'no-such-program', args: [], env: { PATH: '/usr/bin' } };
  expect(withoutDescriptors(launch, true)).toBe(launch);
});
