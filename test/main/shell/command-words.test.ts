import { expect, test } from 'vitest';
import { commandWords } from '../../../main/shell/command-words.ts';

test.each([
  [[], undefined],
  [['--hidden'], undefined],
  [['-psn_0_12345'], undefined],
  [['--updated'], undefined],
  [['run', '--hidden'], undefined],
  [['-h'], ['-h']],
  [['stop-everything'], ['stop-everything']],
  [
    ['run', '--help'],
    ['run', '--help'],
  ],
  [
    ['--no-sandbox', 'run', '--headless'],
    ['run', '--headless'],
  ],
])('the arguments %j are the command %j', (words, command) => expect(commandWords(words)).toEqual(command));
