// Asks the person at a terminal, or reads a secret from a pipe.
import { Writable } from 'node:stream';
import { t } from '../../common/i18n.ts';
import { UsageError } from './command.ts';
import { hideProgress } from './progress.ts';
import { keyboard } from './terminal.ts';

const LONGEST_VALUE = 64 * 1024;

const cancelled = (): Error => new Error(t('Cancelled. Nothing was changed.'));

/** One line from the person. `hidden` does not echo it. */
export async function ask(question: string, hidden = false): Promise<string> {
  const { createInterface } = await import('node:readline/promises');
  hideProgress();
  const output = hidden ? new Writable({ write: (_chunk, _encoding, done) => done() }) : process.stderr;
  const lines = createInterface({ input: keyboard() ?? process.stdin, output, terminal: hidden });
  // Only now, with the echo off.
  process.stderr.write(`${question} `);
  for await (const line of lines) {
    lines.close();
    if (hidden) process.stderr.write('\n');
    return line;
  }
  throw cancelled();
}

export async function confirm(yes: boolean): Promise<void> {
  if (yes) return;
  if (!keyboard()) throw new Error(t('Nothing was changed. Add --yes to go ahead.'));
  if (!/^y(es)?$/i.test((await ask(`${t('Go ahead?')} [y/N]`)).trim())) throw cancelled();
}

/** Never from the arguments, which other processes and the shell's history can read. */
export async function readSecret(): Promise<string> {
  let text = '';
  // The program that gives the secret may be asking for a passphrase on this terminal.
  hideProgress();
  if (keyboard()) text = await ask(t('Value:'), true);
  else {
    for await (const chunk of process.stdin.setEncoding('utf8')) {
      if ((text += chunk).length > LONGEST_VALUE)
        throw new UsageError(t('The secret is too long. The limit is 64 KB.'));
    }
  }
  text = text.replace(/^\ufeff|\r?\n$/g, '');
  if (!text.trim())
    throw new UsageError(t('No secret was given. Type it when asked, or pipe it to standard input.'));
  return text;
}
