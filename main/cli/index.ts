#!/usr/bin/env node
// The `clawtray` command: runs what its arguments name, and sets the exit code.
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { visibleLines } from '../../common/text.ts';
import { version } from '../../package.json';
import type { Call } from '../app.ts';
import { dataFolder } from '../base/env.ts';
import { languageOf, speak } from '../base/language.ts';
import { controlAddress } from '../control/address.ts';
import { NotRunning, clientFor, type Client } from '../control/client.ts';
import { UsageError } from './command.ts';
import { helpOf, overview } from './help.ts';
import { print, say } from './output.ts';
import { parse } from './parse.ts';
import { hideProgress, showProgress } from './progress.ts';
import { groups, root } from './table.ts';
import { joinConsole } from './terminal.ts';

function sayWhatItWaitsFor(line: string): void {
  say(line);
  showProgress(t('Waiting for Clawtray…'));
}

let connected: Client | undefined;
/** Finding the socket makes the data folder, which a command such as `completion` has no need of. */
const client: Client = (...request) =>
  (connected ??= clientFor(controlAddress(dataFolder(process.env)), sayWhatItWaitsFor))(...request);

async function main([name, ...args]: string[]): Promise<number | void> {
  if (name === '--version' || name === '-v') return print(version);
  if (name === undefined) throw new UsageError(overview(root, groups).join('\n'));
  const parsed = parse(root, name, args);
  const { command, words, flags, wantsHelp } = parsed;
  if (wantsHelp) return print(...helpOf(parsed));
  showProgress(t('Waiting for Clawtray…'));
  return command.run!({ call: client as Call, client, root, words, flags });
}

joinConsole();
speak(languageOf(process.env), __dirname);
// A reader such as `head` may leave early.
process.stdout.on('error', () => {});
void main(process.argv.slice(2))
  .finally(hideProgress)
  .catch((error) => {
    say(visibleLines(messageOf(error)));
    if (error instanceof UsageError) return 2;
    return error instanceof NotRunning ? 3 : 1;
  })
  .then((code) => process.stdout.write('', () => process.exit(code ?? 0)));
