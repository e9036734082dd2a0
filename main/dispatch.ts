import { join } from 'node:path';
import { COMMANDS, type Args, type CommandName, type Result } from '../preload/contract.ts';
import type { Page } from './base/alerts.ts';
import type { Context } from './base/context.ts';
import { messageOf } from './base/errors.ts';
import { t } from './base/i18n.ts';
import { clip, visible, visibleLines } from './base/text.ts';
import type { Item } from './inbox/inbox.ts';
import type { Origin } from './inbox/request.ts';
import type { Snapshot } from './snapshot.ts';

export type Handlers = {
  [Name in CommandName]: (args: Args<Name>, origin: Origin) => Promise<Result<Name>> | Result<Name>;
};

/** Runs a command from anywhere. Its error is safe to show. */
export type Dispatch = (name: unknown, args: unknown, origin: Origin) => Promise<unknown>;

type Announcement = [title: string, body: string, page: Page];
type Announcer<Name extends CommandName> = (
  args: Args<Name>,
  before: Snapshot,
  result: Result<Name>,
) => Announcement | false;

const listed = (paths: string[]): string => clip(visible(paths.join(', ')), 200);
const itemIn = ({ inbox }: Snapshot, id: string): Item | undefined =>
  inbox.items.find((item) => item.id === id);
const changesIn = (paths: string[] | undefined, { drift }: Snapshot): string =>
  listed(paths?.length ? paths : drift.changes.map(({ path }) => path));

/** The agent runs as the same user and can open the control socket, so it offers no more than the CLI needs… */
const OPEN_TO_CLI: CommandName[] = [
  'snapshot',
  'open',
  'quit',
  'service',
  'logs',
  'readInbox',
  'readRequest',
  'readDrift',
  'listSecrets',
  'answerLogin',
  'cancelLogin',
  'checkSetup',
  'autostart',
  'diagnostics',
];

/** …and what grants or changes something raises a notice there, and can be turned off in Settings. */
const CLI_DECISIONS: { [Name in CommandName]?: Announcer<Name> } = {
  decide({ id, verdict }, before) {
    const item = itemIn(before, id);
    const refusal = item?.questions ? t('Skipped from the command line') : t('Denied from the command line');
    return [
      verdict === 'approve' ? t('Approved from the command line') : refusal,
      item?.title ?? '',
      'inbox',
    ];
  },
  answer: ({ id }, before) => [t('Answered from the command line'), itemIn(before, id)?.title ?? '', 'inbox'],
  acceptDrift: ({ paths }, before) => [
    t('A config change was kept from the command line'),
    changesIn(paths, before),
    'config',
  ],
  revertDrift: ({ paths }, before) => [
    t('A config change was reverted from the command line'),
    changesIn(paths, before),
    'config',
  ],
  migrateSecrets: (_args, _before, { moved }) =>
    moved.length > 0 && [t('Secrets were moved from the command line'), listed(moved), 'secrets'],
  restoreSecrets: (_args, _before, restored) =>
    restored.length > 0 && [
      t('Secrets were put back in plain text from the command line'),
      listed(restored),
      'secrets',
    ],
  setSecret: ({ path }) => [t('A secret was set from the command line'), listed([path]), 'secrets'],
  login: ({ channel }) => [t('A login was started from the command line'), channel, 'channels'],
  installOpenClaw: () => [t('Setup was run from the command line'), t('Install a private copy'), 'setup'],
  createConfig: () => [t('Setup was run from the command line'), t('Create a config'), 'setup'],
  rotateToken: () => [t('A secret was set from the command line'), 'gateway.auth.token', 'secrets'],
};

export function createDispatch(
  handlers: Handlers,
  { home, settings, alerts, redactor }: Context,
  snapshot: () => Snapshot,
): Dispatch {
  async function execute(name: CommandName, input: unknown, origin: Origin): Promise<unknown> {
    const announcer =
      origin === 'cli' ? (CLI_DECISIONS[name] as Announcer<CommandName> | undefined) : undefined;
    if (!Object.hasOwn(COMMANDS, name) || (origin === 'cli' && !announcer && !OPEN_TO_CLI.includes(name))) {
      throw new Error(t('Unknown command. If Clawtray was just updated, quit it and start it again.'));
    }
    if (announcer && !settings.get().cliDecisions) {
      throw new Error(
        t(
          'Decisions from the command line are turned off. Answer in the tray, or turn them on in Settings. They are also off while {file} is damaged.',
          { file: join(home, 'settings.json') },
        ),
      );
    }
    const args = COMMANDS[name].parse(input);
    const before = announcer && snapshot();
    const result = await (handlers[name] as (args: unknown, origin: Origin) => unknown)(args, origin);
    const announcement = announcer?.(args, before!, result as Result<CommandName>);
    if (announcement) alerts.raise(...announcement, true);
    return result;
  }

  return (name, args, origin) =>
    execute((typeof name === 'string' ? name : '') as CommandName, args, origin).catch((error) => {
      const message = visibleLines(redactor.redact(messageOf(error)));
      // A menu or a notification is gone by now, and has no place of its own to say so.
      if (origin === 'menu' || origin === 'notification') {
        alerts.raise(
          t('That did not work'),
          message,
          name === 'decide' || name === 'answer' ? 'inbox' : 'status',
          true,
        );
      }
      throw new Error(message);
    });
}
