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
import { misuse, print, printJson, withProgress, type CliCommand } from './command.ts';
import { confirm, readSecret } from './prompt.ts';

async function showMove(call: Call, work: Promise<MoveReport>): Promise<number> {
  const outcome = await withProgress(call, work, ({ secrets: { step } }) => step && stepLabel(step)).catch(
    (error) => {
      if (!(error instanceof NotRunning)) throw error;
      throw new NotRunning(
        t('Clawtray is not running. If a move had begun, its next launch finishes or undoes it.'),
      );
    },
  );
  print(...(outcome.moved.length ? moveOutcome(outcome) : [t('No plaintext secret can be moved.')]));
  return outcome.gateway === 'unapplied' ? 1 : 0;
}

export const secretsCommand: CliCommand = {
  usage: 'secrets list [--json] | migrate|restore [PATH…] [--yes] | set PATH | rotate [--yes] | reload',
  about: () =>
    t(
      'List OpenClaw’s secrets, move them to the keychain or back, set one from stdin, rotate the gateway token, or have the gateway read them again',
    ),
  flags: { json: 'boolean', yes: 'boolean' },
  words: [1, Infinity],
  async run({ call, words: [verb, ...paths], flags }) {
    /** Shows what would be changed and asks. A wrong path is left for the command itself to explain. */
    async function preview(fits: (row: SecretRow) => boolean, notes: string[]): Promise<void> {
      const named = ({ path }: SecretRow): boolean =>
        !paths.length || paths.some((prefix) => `${path}.`.startsWith(`${prefix}.`));
      const rows = (await call('listSecrets', {})).filter((row) => fits(row) && named(row));
      if (!rows.length) return;
      print(...rows.map(({ path }) => `  ${path}`), ...notes);
      await confirm(flags.yes === true);
    }

    if (verb === 'list' && !paths.length) {
      const rows = await call('listSecrets', {});
      if (flags.json) return printJson(rows);
      const width = Math.max(...rows.map(({ path }) => path.length));
      print(
        ...rows.map((row) =>
          [row.path.padEnd(width), locationLabel(row), row.reason].filter(Boolean).join('  '),
        ),
      );
    } else if (verb === 'migrate') {
      await preview(({ movable }) => movable, moveWarnings());
      return showMove(call, call('migrateSecrets', { paths }));
    } else if (verb === 'restore') {
      await preview(({ location }) => location === 'keychain', [restoreWarning()]);
      const restored = await call('restoreSecrets', { paths });
      print(
        restored.length
          ? t('Back in plain text: {paths}', { paths: restored.join(', ') })
          : t('No secret is in the keychain.'),
      );
    } else if (verb === 'set' && paths.length === 1) {
      return showMove(call, call('setSecret', { path: paths[0]!, value: await readSecret() }));
    } else if (verb === 'rotate' && ['', 'gateway.auth.token'].includes(paths.join())) {
      print(...rotationNotes(await call('snapshot', {})));
      await confirm(flags.yes === true);
      return showMove(call, call('rotateToken', {}));
    } else if (verb === 'reload' && !paths.length) {
      const report = await call('reloadSecrets', {});
      print(reloadOutcome(report));
      return report.unresolved.length ? 1 : 0;
    } else throw misuse(this.usage);
  },
};
