// A real terminal for a program, from util-linux's `script`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { shellWord } from '../../common/text.ts';
import { waitFor } from './wait.ts';

export function inTerminal(home, words, env = {}) {
  const child = spawn('script', ['-qefc', `exec ${words.map(shellWord).join(' ')}`, '/dev/null'], {
    env: { ...home.env, TERM: 'xterm', LANG: 'C.UTF-8', SHELL: '/bin/sh', ...env },
    cwd: home.folder,
  });
  const terminal = {
    /** All that was written to it, with its escape sequences. */
    output: '',
    type: (keys) => child.stdin.write(keys),
    shows: (text) =>
      waitFor(() => terminal.output.includes(text) || Promise.reject(new Error(terminal.output))),
    exitCode: once(child, 'close').then(([code]) => code),
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (terminal.output += text));
  return terminal;
}
