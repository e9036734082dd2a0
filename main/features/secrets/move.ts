// Moves secrets to the keychain in journalled steps, so that an interruption loses nothing.
import { randomBytes } from 'node:crypto';
import { FieldError, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { stepToRetry } from '../../../common/problems.ts';
import type { Turn, TurnRequest } from '../../../common/turn.ts';
import type { MoveReport, MoveStep } from '../../../common/wording/secrets.ts';
import { valueAt, withValue, type Path, type Tree } from '../../base/json.ts';
import { readApplied, reloadsByItself } from '../../openclaw/api/config.ts';
import { unresolvedSecretOwners } from '../../openclaw/api/gateway.ts';
import { configIssues } from '../../openclaw/cli/config.ts';
import { keepingDefaultAccount } from '../../openclaw/config/channel-accounts.ts';
import { refuseIfStale, type Edit } from '../../openclaw/config/edit.ts';
import { untilReread } from '../../openclaw/config/reread.ts';
import { resolveSecret } from '../../openclaw/config/resolve.ts';
import { configTurn } from '../../runtime/lock.ts';
import type { Operation } from '../../runtime/operation.ts';
import { writeAuthProfiles } from './auth-store.ts';
import { lastingFolder, resolverFolder } from './command-folder.ts';
import {
  bootEnded,
  canConfirm,
  confirmGateway,
  connectsSoon,
  isBooting,
  isConnectedLocally,
} from './confirm.ts';
import { dryRun } from './dry-run.ts';
import type { SecretsDeps } from './index.ts';
import { scopeOf, type Slot } from './inventory.ts';
import { PROVIDER_PATH, installProvider, keychainIdOf, keychainRef } from './launcher.ts';
import { watchReads } from './receipts.ts';
import type { MoveJournal, SecretsRecord } from './record.ts';
import { cleanBackups, findCopies } from './residue.ts';
import { undoMove } from './undo.ts';

export interface Item {
  slot: Slot;
  /** What goes into the keychain. */
  secret: string;
}

export interface How {
  /** It only swaps values for references, which OpenClaw tries first. */
  isSwap?: boolean;
  /** Tries the secrets, if the gateway takes them without a restart. If it throws, everything is put back. */
  trial?(): Promise<unknown>;
}

export interface Mover extends Pick<Operation<MoveJournal>, 'recover' | 'launched'> {
  move(turn: Turn, revision: string, items: Item[], how?: How): Promise<MoveReport>;
}

/** OpenClaw puts a channel's reload off while the assistant is at work. */
const TRIAL_APPLY_MS = 70_000;

export const movingSecrets = (): TurnRequest => configTurn(t('Secrets are being moved.'));

/** Each value gets an entry of its own, so an older config in the history keeps the value that it had. */
export const newId = (name: string): string =>
  `${name.replace(/[^\w.:-]|^[^A-Za-z0-9]/g, 'x').slice(0, 200)}/${randomBytes(4).toString('hex')}`;

const configPaths = ({ items }: MoveJournal): Path[] => items.flatMap(({ path }) => (path ? [path] : []));

/** The same refusal, beside the same field, with more to say. */
export function withSentence(error: unknown, sentence: string): Error {
  const message = `${messageOf(error)} ${sentence}`;
  return error instanceof FieldError
    ? new FieldError(error.field, message)
    : new Error(message, { cause: error });
}

/** One edit for each path, however many of a channel's secrets ask for it. */
function editsAlongside(config: Tree, items: Item[]): Edit[] {
  const edits = items.flatMap(({ slot: { path } }) => (path ? keepingDefaultAccount(config, path) : []));
  return [...new Map(edits.map((edit) => [JSON.stringify(edit[0]), edit])).values()];
}

export function createMover(
  deps: SecretsDeps,
  record: SecretsRecord,
  progress: (step: MoveStep | null) => void,
): Mover {
  const { keychain, history, config: live, editor, openclaw, gateway, alerts } = deps;
  /** The values from before, while they are in memory. */
  let known: Slot[] = [];
  /** The gateway has taken the new values up, and goes on with them until it has read the config again. */
  let isInUse = false;

  function begin(journal: MoveJournal, step: MoveStep): void {
    record.update({ move: { ...journal, step } });
    progress(step);
  }

  async function refuseIfInvalid(): Promise<void> {
    const issues = await configIssues(openclaw);
    if (issues.length)
      throw new Error(t('OpenClaw would refuse the config. {issues}', { issues: issues.join(' ') }));
  }

  async function forward(
    turn: Turn,
    journal: MoveJournal,
    items: Item[],
    { isSwap, trial }: How,
    revision: string,
  ): Promise<MoveReport['gateway']> {
    const refs = journal.items.map(({ id }) => keychainRef(id));
    const provider = await installProvider(deps);
    // Once it is up, it can show whether the secrets work.
    if (isBooting(deps) && (await bootEnded(deps))) await connectsSoon(gateway);
    const running = isConnectedLocally(gateway);
    const unresolved = running ? await unresolvedSecretOwners(gateway.link).catch(() => []) : [];
    const entries = items.flatMap(({ slot, secret }, index) => {
      const { id, replacedId } = journal.items[index]!;
      return [[id, secret], ...(replacedId ? [[replacedId, JSON.stringify(slot.value)]] : [])];
    });
    await keychain.set('gateway', Object.fromEntries(entries));

    // Through the resolver itself, the way that OpenClaw will read them.
    begin(journal, 'verify');
    const scope = scopeOf(deps, withValue(live.value(), PROVIDER_PATH, provider) as Tree);
    for (const [index, { slot, secret }] of items.entries()) {
      if ((await resolveSecret(refs[index]!, scope)) !== secret)
        throw new Error(
          t('The keychain returned a different value for {path} than was stored.', { path: slot.name }),
        );
    }

    const targets = items.flatMap(({ slot: { type, name, path } }, index) =>
      path ? { type, path: name, pathSegments: path, ref: refs[index]! } : [],
    );
    if (isSwap) {
      begin(journal, 'dry-run');
      await dryRun(deps, targets, provider);
    }
    const readingBefore = running && targets.length ? (await readApplied(gateway.link))?.reading : undefined;
    refuseIfStale(live, revision);
    begin(journal, 'apply');
    await editor.set(turn, [
      ...editsAlongside(live.value(), items),
      ...targets.map(({ pathSegments, ref }): Edit => [pathSegments, ref]),
      [PROVIDER_PATH, provider],
    ]);
    const profileEdits = items.flatMap(({ slot: { profile } }, index) =>
      profile ? { ...profile, next: refs[index]! } : [],
    );
    await writeAuthProfiles(turn, deps, profileEdits);

    begin(journal, 'confirm');
    // A move only swaps values for references, but a secret that is set may be a new key, and a wrong one.
    const isNewKey = items.some(({ slot }) => slot.path && slot.value === undefined);
    if (isNewKey) await refuseIfInvalid();
    const reloads = reloadsByItself(live.value());
    // A gateway may keep its auth profiles in memory, and go on with the key from before. A trial would be of that one.
    const ofProfiles = journal.items.flatMap(({ id, path }) => (path ? [] : id));
    const { result: isApplied, wasRead } = await watchReads(
      resolverFolder(lastingFolder(deps.env)),
      ofProfiles,
      async () =>
        running &&
        confirmGateway(gateway, unresolved, reloads, {
          readingBefore,
          applyMs: trial && TRIAL_APPLY_MS,
          outlastBoot: async () => isBooting(deps) && bootEnded(deps),
        }),
    );
    if (isApplied && (wasRead || !ofProfiles.length)) {
      isInUse = true;
      await trial?.();
      return 'confirmed';
    }
    if (!isSwap && !isNewKey) await refuseIfInvalid();
    // It would take the value up later, with nobody there to put the old one back.
    if (trial && running && reloads && targets.length && canConfirm(gateway))
      throw new Error(
        t(
          'The new value could not be tested, because the gateway has not loaded it. Wait until the assistant is idle or restart the gateway, then try again.',
        ),
      );
    // No gateway has read them, so nothing has shown that the keychain is still there.
    await keychain.get('gateway', [journal.items[0]!.id]);
    return running ? 'unapplied' : 'stopped';
  }

  async function finish(turn: Turn, journal: MoveJournal): Promise<string[]> {
    const before = await history.load(journal.snapshot).catch(() => undefined);
    const replaced = configPaths(journal).map((path) => valueAt(before?.value, path));
    const ids = journal.items.map(({ id }) => id);
    const stored = await keychain.get('gateway', ids);
    const values = [...stored, ...replaced].filter(
      (value): value is string => typeof value === 'string' && !value.startsWith('$'),
    );
    await cleanBackups(turn, deps, configPaths(journal), values);
    return values;
  }

  const asOurs = <T>(turn: Turn, journal: MoveJournal, task: () => Promise<T>): Promise<T> =>
    editor.during(turn, [...configPaths(journal), ...(journal.alongside ?? []), PROVIDER_PATH], task);

  const operation = deps.operations.add<MoveJournal>({
    id: 'secrets-move-unfinished',
    turn: movingSecrets,
    file: record,
    journal: {
      get: () => record.get().move,
      set(move) {
        record.update({ move });
        history.pin('move', move?.snapshot);
        progress(move?.step ?? null);
      },
    },
    async settle({ turn }, journal, failure) {
      if (journal.step === 'clean') {
        await finish(turn, journal);
        if (!failure) alerts.raise(t('An interrupted move to the keychain was finished'), '', 'secrets');
        return;
      }
      if (!(await bootEnded(deps))) throw new Error(t('The gateway is still starting.'));
      const undo = (): Promise<void> => asOurs(turn, journal, () => undoMove(turn, deps, journal, known));
      await (isInUse ? untilReread(deps, undo) : undo());
      const body = t('All changes were undone.');
      if (!failure) alerts.raise(t('An interrupted move to the keychain was undone'), body, 'secrets');
    },
    describe: () => ({
      title: t('A move to the keychain is unfinished. No secret is lost'),
      nextStep: stepToRetry('clawtray secrets migrate'),
      route: { page: 'secrets' },
    }),
  });

  keychain.state.watch(({ status }) => status === 'ready' && operation.retry());

  return {
    recover: operation.recover,
    launched: operation.launched,
    async move(turn, revision, items, how = {}) {
      // This names a keychain that is out of reach before anything has been touched.
      await keychain.get('gateway', []);
      const config = refuseIfStale(live, revision);
      const journal: MoveJournal = {
        step: 'store',
        snapshot: history.keep(config, 'replaced'),
        items: items.map(({ slot: { name, path, value }, secret }) => ({
          name,
          id: newId(name),
          path: path && [...path],
          previousId: keychainIdOf(value),
          replacedId: path || keychainIdOf(value) || value === secret ? undefined : newId(name),
        })),
      };
      const alongside = editsAlongside(live.value(), items).map(([path]) => [...path]);
      if (alongside.length) journal.alongside = alongside;
      await history.flush();
      const ids = journal.items.flatMap(({ id, replacedId }) => (replacedId ? [id, replacedId] : id));
      record.update({ ids: [...record.get().ids, ...ids] });
      known = items.map(({ slot }) => slot);
      let verdict: MoveReport['gateway'] | undefined;
      try {
        const values = await operation.run(turn, journal, async () => {
          const outcome = await asOurs(turn, journal, () =>
            forward(turn, journal, items, how, config.revision),
          );
          // Only now that the writes are in the baseline: from here on a recovery does not look at the config.
          begin(journal, 'clean');
          verdict = outcome;
          return finish(turn, journal);
        });
        return {
          moved: journal.items.map(({ name }) => name),
          gateway: verdict!,
          copies: await findCopies(deps, values),
        };
      } catch (error) {
        if (verdict) throw error;
        const cause = operation.failure();
        const outcome = cause
          ? t('Undoing the changes also failed. Clawtray will try again: {cause}', { cause })
          : t('All changes were undone.');
        throw withSentence(error, outcome);
      } finally {
        known = [];
        isInUse = false;
      }
    },
  };
}
