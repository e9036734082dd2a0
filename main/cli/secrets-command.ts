// `clawtray secrets` and its verbs.
import { t } from '../../common/i18n.ts';
import {
  locationLabel,
  moveOutcome,
  moveWarnings,
  reloadOutcome,
  restoreWarning,
  rotationNotes,
  stepLabel,
  type MoveReport,
  type SecretRow,
} from '../../common/wording/secrets.ts';
import type { Call } from '../app.ts';
import { NotRunning } from '../control/client.ts';
import { json, yes, type Argument, type CliCommand, type Commands, type Invocation } from './command.ts';
import { columns, print, printJson } from './output.ts';
import { showProgress, withStages } from './progress.ts';
import { confirm, readSecret } from './prompt.ts';

async function showMove(call: Call, work: Promise<MoveReport>): Promise<number> {
  const outcome = await withStages(
    call,
    stepLabel('store'),
    work,
    ({ secrets: { step } }) => step && stepLabel(step),
  ).catch((error) => {
    if (!(error instanceof NotRunning)) throw error;
    throw new NotRunning(
      t(
        'Clawtray is not running. If it had begun to move secrets, it will finish or undo that when it next starts.',
      ),
    );
  });
  print(
    ...(outcome.moved.length
      ? moveOutcome(outcome)
      : [t('There is no plain-text secret that Clawtray can move to the keychain.')]),
  );
  return outcome.gateway === 'unapplied' ? 1 : 0;
}

/** Shows what would be changed and asks. A wrong path is left for the command itself to explain. */
async function preview(
  { call, words: paths, flags }: Invocation,
  fits: (row: SecretRow) => boolean,
  heading: string,
  notes: string[],
): Promise<void> {
  const named = ({ path }: SecretRow): boolean =>
    !paths.length || paths.some((prefix) => `${path}.`.startsWith(`${prefix}.`));
  const rows = (await call('listSecrets', {})).filter((row) => fits(row) && named(row));
  if (!rows.length) return;
  print(heading, ...rows.map(({ path }) => `  ${path}`), ...notes);
  await confirm(flags.yes === true);
}

const secretPath: Argument = { name: 'PATH', about: () => t('A path from “clawtray secrets list”') };

const somePaths: Pick<CliCommand, 'details' | 'args' | 'flags'> = {
  details: () => [t('Lists the secrets and asks first. Without a PATH, it moves every secret that it can.')],
  args: [{ ...secretPath, optional: true, many: true }],
  flags: { yes },
};

const secretAdvice = (): string =>
  t(
    'Do not give a secret as an argument, where other programs can read it. Type it when asked, or pipe it to standard input.',
  );

const subcommands: Commands = {
  list: {
    about: () => t('List each secret and where it is stored, without its value'),
    examples: ['secrets list'],
    flags: { json },
    async run({ call, flags }) {
      const rows = await call('listSecrets', {});
      if (flags.json) return printJson(rows);
      if (!rows.length) return print(t('Clawtray found no secrets in OpenClaw’s files.'));
      print(...columns(rows.map((row) => [row.path, `${locationLabel(row)}  ${row.reason ?? ''}`])));
    },
  },
  migrate: {
    about: () => t('Move plain-text secrets to the keychain'),
    examples: ['secrets migrate', 'secrets migrate channels.telegram --yes'],
    ...somePaths,
    async run(invocation) {
      const { call, words: paths } = invocation;
      const heading = t('These secrets will move to the keychain:');
      await preview(invocation, ({ movable }) => movable, heading, moveWarnings());
      return showMove(call, call('migrateSecrets', { paths }));
    },
  },
  restore: {
    about: () => t('Move secrets from the keychain back to plain text'),
    examples: ['secrets restore'],
    ...somePaths,
    async run(invocation) {
      const heading = t('These secrets will go back to plain text:');
      await preview(invocation, ({ location }) => location === 'keychain', heading, [restoreWarning()]);
      showProgress(t('Moving secrets out of the keychain…'));
      const restored = await invocation.call('restoreSecrets', { paths: invocation.words });
      print(
        restored.length
          ? t('These secrets are in plain text again: {paths}', { paths: restored.join(', ') })
          : t('There is no secret in the keychain to move back.'),
      );
    },
  },
  set: {
    about: () => t('Give a secret a new value, and store it in the keychain'),
    details: () => [
      t('Type the value when asked, or pipe it to standard input.'),
      t('If the new value does not work, the old one is restored and the command exits with 1.'),
    ],
    examples: ['secrets set channels.telegram.botToken'],
    args: [secretPath],
    secretAdvice,
    run: async ({ call, words: [path] }) =>
      showMove(call, call('setSecret', { path: path!, value: await readSecret() })),
  },
  rotate: {
    about: () => t('Replace the gateway’s token with a new one'),
    examples: ['secrets rotate'],
    args: [
      {
        name: 'PATH',
        about: () => t('Only gateway.auth.token, which is the default'),
        optional: true,
        choices: ['gateway.auth.token'],
      },
    ],
    flags: { yes },
    async run({ call, flags }) {
      print(...rotationNotes(await call('snapshot', {})));
      await confirm(flags.yes === true);
      return showMove(call, call('rotateToken', {}));
    },
  },
  reload: {
    about: () => t('Make the gateway read its secrets again'),
    details: () => [t('Exits with 1 if the gateway could not read one of them.')],
    examples: ['secrets reload'],
    async run({ call }) {
      const report = await call('reloadSecrets', {});
      print(reloadOutcome(report));
      return report.unresolved.length ? 1 : 0;
    },
  },
};

export const secretsCommand: CliCommand = {
  about: () => t('List OpenClaw’s secrets, or move them to the keychain'),
  examples: ['secrets list', 'secrets migrate'],
  subcommands,
};
