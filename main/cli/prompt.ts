// Asks the person at a terminal, or reads a secret from a pipe.
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { t } from '../../common/i18n.ts';
import { UsageError } from './command.ts';
import { keyboard } from './terminal.ts';

const LONGEST_VALUE = 64 * 1024;

/** One line from the person. `hidden` does not echo it. */
export async function ask(question: string, hidden = false): Promise<string> {
  const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const lines = createInterface({ input: keyboard() ?? process.stdin, output, terminal: hidden });
  // Only now, with the echo off.
  process.stderr.write(`${question} `);
  for await (const line of lines) {
    lines.close();
    if (hidden) process.stderr.write('\n');
    return line;
  }
  throw new Error(t('Cancelled.'));
}

export async function confirm(yes: boolean): Promise<void> {
  if (yes) return;
  if (!keyboard()) throw new Error(t('Nothing was changed. Add --yes to go ahead.'));
  if (!/^y(es)?$/i.test((await ask(`${t('Go ahead?')} [y/N]`)).trim())) throw new Error(t('Cancelled.'));
}

/** Never from the arguments, which other processes and the shell's history can read. */
export async function readSecret(): Promise<string> {
  let text = '';
  if (keyboard()) text = await ask(t('Value:'), true);
  else {
    for await (const chunk of process.stdin.setEncoding('utf8')) {
      if ((text += chunk).length > LONGEST_VALUE)
        throw new UsageError(t('The value is longer than the limit of 64 KB.'));
    }
  }
  text = text.replace(/^\ufeff|\r?\n$/g, '');
  if (!text.trim()) throw new UsageError(t('The value is empty. Pipe it in on standard input.'));
  return text;
}
