#!/usr/bin/env node
// The `clawtray` command: finds the subcommand, reads its arguments and sets the exit code.
import { parseArgs } from 'node:util';
import { codeOf, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { visible, visibleLines } from '../../common/text.ts';
import { version } from '../../package.json';
import type { Call } from '../app.ts';
import { dataFolder } from '../base/env.ts';
import { languageOf, speak } from '../base/language.ts';
import { controlAddress } from '../control/address.ts';
import { NotRunning, clientFor } from '../control/client.ts';
import { accessCommand } from './access-command.ts';
import { channelsCommand } from './channels-command.ts';
import { checkCommand } from './check-command.ts';
import { UsageError, misuse, print, say, type CliCommand, type Invocation } from './command.ts';
import { dismissCommand } from './dismiss-command.ts';
import { driftCommand } from './drift-command.ts';
import { gatewayCliCommands } from './gateway-commands.ts';
import { historyCommand } from './history-command.ts';
import { inboxCommands } from './inbox-commands.ts';
import { loginCommand } from './login-command.ts';
import { pauseCommands } from './pause-commands.ts';
import { runCommand } from './run-command.ts';
import { runsCommand } from './runs-command.ts';
import { secretsCommand } from './secrets-command.ts';
import { serviceCommands } from './service-commands.ts';
import { statusCommand } from './status-command.ts';
import { systemCommands } from './system-commands.ts';
import { joinConsole } from './terminal.ts';
import { updateCommand } from './update-command.ts';

const commands: Record<string, CliCommand> = {
  run: runCommand,
  status: statusCommand,
  check: checkCommand,
  runs: runsCommand,
  dismiss: dismissCommand,
  ...serviceCommands,
  ...gatewayCliCommands,
  ...inboxCommands,
  history: historyCommand,
  ...pauseCommands,
  access: accessCommand,
  drift: driftCommand,
  channels: channelsCommand,
  login: loginCommand,
  secrets: secretsCommand,
  update: updateCommand,
  ...systemCommands,
};

const describe = ({ usage, about }: CliCommand): string => `  clawtray ${usage}\n      ${about()}`;
const help = (): string =>
  [
    t('Clawtray, the tray companion for OpenClaw.'),
    '',
    ...Object.values(commands).map(describe),
    '',
    t('Exit codes: 0 success, 1 not ok or refused, 2 usage, 3 Clawtray is not running.'),
  ].join('\n');

function parse(command: CliCommand, args: string[]): Pick<Invocation, 'flags' | 'words'> {
  const options = Object.fromEntries(
    Object.entries({ ...command.flags, help: 'boolean' as const }).map(([flag, type]) => [flag, { type }]),
  );
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    return { flags: values, words: positionals };
  } catch (error) {
    throw command.unknownFlag ? new UsageError(command.unknownFlag()) : error;
  }
}

async function main([name, ...args]: string[]): Promise<number | void> {
  if (name === '--version' || name === '-v') return print(version);
  if (name === '--help' || name === '-h' || name === 'help') return print(help());
  if (name === undefined) throw new UsageError(help());
  if (!Object.hasOwn(commands, name))
    throw new UsageError(t('Unknown command “{name}”. See “clawtray --help”.', { name: visible(name) }));
  const command = commands[name]!;
  const { flags, words } = parse(command, args);
  if (flags.help) return print(describe(command));
  const [least, most] = command.words ?? [0, 0];
  if (words.length < least || words.length > most) throw misuse(command.usage);
  const home = dataFolder(process.env);
  return command.run({ call: clientFor(controlAddress(home), say) as Call, words, flags });
}

joinConsole();
speak(languageOf(process.env), __dirname);
// A reader such as `head` may leave early.
process.stdout.on('error', () => {});
void main(process.argv.slice(2))
  .catch((error) => {
    say(visibleLines(messageOf(error)));
    if (error instanceof UsageError || codeOf(error)?.startsWith('ERR_PARSE_ARGS')) return 2;
    return error instanceof NotRunning ? 3 : 1;
  })
  .then((code) => process.stdout.write('', () => process.exit(code ?? 0)));
