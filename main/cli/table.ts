// Every command, in the groups and the order of the help.
import { t } from '../../common/i18n.ts';
import { accessCommand as access } from './access-command.ts';
import { channelsCommand as channels } from './channels-command.ts';
import { checkCommand as check } from './check-command.ts';
import type { CliCommand } from './command.ts';
import { completionCommand as completion } from './completion-command.ts';
import { dismissCommand as dismiss } from './dismiss-command.ts';
import { driftCommand as drift } from './drift-command.ts';
import { gatewayCliCommands } from './gateway-commands.ts';
import { helpCommand, type CommandGroup } from './help.ts';
import { historyCommand as history } from './history-command.ts';
import { inboxCommands } from './inbox-commands.ts';
import { loginCommand as login } from './login-command.ts';
import { pauseCommands } from './pause-commands.ts';
import { quitCommand as quit } from './quit-command.ts';
import { runCommand as run } from './run-command.ts';
import { runsCommand as runs } from './runs-command.ts';
import { secretsCommand as secrets } from './secrets-command.ts';
import { serviceCommands } from './service-commands.ts';
import { settingsCommand as settings } from './settings-command.ts';
import { statusCommand as status } from './status-command.ts';
import { autostartCommand, diagnosticsCommand, setupCommand } from './system-commands.ts';
import { updateCommand as update } from './update-command.ts';
import { watchCommand as watch } from './watch-command.ts';

export const groups: CommandGroup[] = [
  {
    title: () => t('See how your assistant is doing:'),
    commands: { status, check, runs, channels, watch, dismiss },
  },
  {
    title: () => t('Answer requests:'),
    commands: { ...inboxCommands, history, ...pauseCommands },
  },
  {
    title: () => t('Review access, config and secrets:'),
    commands: { access, drift, secrets },
  },
  {
    title: () => t('Run the gateway and other services:'),
    commands: { ...serviceCommands, ...gatewayCliCommands },
  },
  {
    title: () => t('Set up OpenClaw:'),
    commands: { setup: setupCommand, login, update },
  },
  {
    title: () => t('Clawtray itself:'),
    commands: {
      run,
      quit,
      settings,
      autostart: autostartCommand,
      diagnostics: diagnosticsCommand,
      completion,
      help: helpCommand(() => groups),
    },
  },
];

export const root: CliCommand = {
  about: () => t('Clawtray, the tray companion for OpenClaw.'),
  examples: [],
  subcommands: Object.assign({}, ...groups.map(({ commands }) => commands)),
};
