// Moves secrets to the keychain in journalled steps, so that an interruption loses nothing.
import { randomBytes } from 'node:crypto';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { MoveReport, MoveStep } from '../../../common/wording/secrets.ts';
import { valueAt, withValue, type Path, type Tree } from '../../base/json.ts';
import { processes } from '../../base/processes.ts';
import type { RunOptions } from '../../base/run.ts';
import { reloadsByItself } from '../../openclaw/api/config.ts';
import { unresolvedSecretOwners } from '../../openclaw/api/gateway.ts';
import { configIssues } from '../../openclaw/cli/config.ts';
import { refuseIfStale } from '../../openclaw/config/edit.ts';
import { resolveSecret } from '../../openclaw/config/resolve.ts';
import { applyByOpenClaw, editOf } from './apply.ts';
import { resolverFolder } from './command-folder.ts';
import { confirmGateway, isConnectedLocally } from './confirm.ts';
import type { Slot } from './inventory.ts';
import { PROVIDER_PATH, keychainIdOf, keychainRef } from './launcher.ts';
import type { Journal, Ledger } from './ledger.ts';
import type { SecretsParts } from './parts.ts';
import { watchReads } from './receipts.ts';
import { cleanBackups, findCopies } from './residue.ts';
import { undoMove } from './undo.ts';

export interface Item {
  slot: Slot;
  /** What goes into the keychain. */
  secret: string;
}

export interface How {
  /** Has `openclaw secrets apply` write the config; otherwise it is edited in place. */
  byOpenClaw?: boolean;
  /** Tries the secrets, if the gateway takes them without a restart. If it throws, everything is put back. */
  trial?(): Promise<unknown>;
}

export interface Mover {
  move(revision: string, items: Item[], how?: How): Promise<MoveReport>;
  /** Finishes or undoes a move that was interrupted. Says which. */
  recover(): Promise<'finished' | 'undone' | undefined>;
}

/** Each value gets an entry of its own, so an older config in the history keeps the value that it had. */
const newId = (name: string): string =>
  `${name.replace(/[^\w.:-]|^[^A-Za-z0-9]/g, 'x').slice(0, 200)}/${randomBytes(4).toString('hex')}`;

const configPaths = ({ items }: Journal): Path[] => items.flatMap(({ path }) => (path ? [path] : []));

export function createMover(parts: SecretsParts, ledger: Ledger, progress: (step: MoveStep) => void): Mover {
  const { keychain, archive, live, editor, openclaw, auth, gateway } = parts;

  function begin(journal: Journal, step: MoveStep): void {
    ledger.update({ move: Object.assign(journal, { step }) });
    progress(step);
  }

  function end(): void {
    ledger.update({ move: null });
    archive.pin('move', undefined);
  }

  async function refuseIfInvalid(): Promise<void> {
    const issues = await configIssues(openclaw);
    if (issues.length)
      throw new Error(
        t('OpenClaw would refuse the config: {issues}.', { issues: issues.join('; ').replace(/\.$/, '') }),
      );
  }

  async function forward(
    journal: Journal,
    items: Item[],
    { byOpenClaw, trial }: How,
    revision: string,
  ): Promise<MoveReport['gateway']> {
    const refs = journal.items.map(({ id }) => keychainRef(id));
    const provider = await parts.provider();
    const running = isConnectedLocally(gateway);
    const unresolved = running ? await unresolvedSecretOwners(gateway.link).catch(() => []) : [];
    const entries = items.flatMap(({ slot, secret }, index) => {
      const { id, replacedId } = journal.items[index]!;
      return [[id, secret], ...(replacedId ? [[replacedId, JSON.stringify(slot.value)]] : [])];
    });
    await keychain.set('gateway', Object.fromEntries(entries));

    // Through the resolver itself, the way that OpenClaw will read them.
    begin(journal, 'verify');
    const scope = parts.scope(withValue(live.value(), PROVIDER_PATH, provider) as Tree);
    for (const [index, { slot, secret }] of items.entries()) {
      if ((await resolveSecret(refs[index]!, scope)) !== secret)
        throw new Error(t('{path} came back from the keychain changed.', { path: slot.name }));
    }

    const beginWrite = (): void => {
      refuseIfStale(live, revision);
      begin(journal, 'apply');
    };
    const onSpawn: RunOptions['onSpawn'] = ({ pid }) =>
      void processes
        .identify(pid!)
        .then((writer) => ledger.update({ move: Object.assign(journal, { writer }) }))
        .catch(() => {});
    const targets = items.flatMap(({ slot: { type, name, path } }, index) =>
      path ? { type, path: name, pathSegments: path, ref: refs[index]! } : [],
    );
    let edits = targets.map(editOf);
    if (byOpenClaw) {
      begin(journal, 'dry-run');
      edits = await applyByOpenClaw(parts, targets, provider, beginWrite, onSpawn);
    }
    if (journal.step !== 'apply') {
      beginWrite();
      edits.push([PROVIDER_PATH, provider]);
    }
    if (edits.length) await editor.set(edits);
    await auth.write(
      items.flatMap(({ slot: { profile } }, index) => (profile ? { ...profile, next: refs[index]! } : [])),
    );

    begin(journal, 'confirm');
    // A move only swaps values for references, but a secret that is set may be a new key, and a wrong one.
    if (!byOpenClaw && !trial) await refuseIfInvalid();
    const reloads = reloadsByItself(live.value());
    // A gateway may keep its auth profiles in memory, and go on with the key from before. A trial would be of that one.
    const ofProfiles = journal.items.flatMap(({ id, path }) => (path ? [] : id));
    const { result: isApplied, wasRead } = await watchReads(
      resolverFolder(parts.home),
      ofProfiles,
      async () => running && confirmGateway(gateway, unresolved, reloads),
    );
    if (isApplied && (wasRead || !ofProfiles.length)) {
      await trial?.();
      return 'confirmed';
    }
    if (trial) await refuseIfInvalid();
    // No gateway has read them, so nothing has shown that the keychain is still there.
    await keychain.get('gateway', [journal.items[0]!.id]);
    return running ? 'unapplied' : 'stopped';
  }

  async function finish(journal: Journal): Promise<string[]> {
    const before = await archive.load(journal.snapshot).catch(() => undefined);
    const replaced = configPaths(journal).map((path) => valueAt(before?.value, path));
    const stored = await keychain.get(
      'gateway',
      journal.items.map(({ id }) => id),
    );
    const values = [...stored, ...replaced].filter(
      (value): value is string => typeof value === 'string' && !value.startsWith('$'),
    );
    await cleanBackups(parts, configPaths(journal), values);
    end();
    return findCopies(parts, values);
  }

  const asOurs = <T>(journal: Journal, task: () => Promise<T>): Promise<T> =>
    editor.during([...configPaths(journal), PROVIDER_PATH], task);

  return {
    async move(revision, items, how = {}) {
      // This names a keychain that is out of reach before anything has been touched.
      await keychain.get('gateway', []);
      const config = refuseIfStale(live, revision);
      const journal: Journal = {
        step: 'store',
        snapshot: archive.keep(config, 'replaced'),
        items: items.map(({ slot: { name, path, value }, secret }) => ({
          name,
          id: newId(name),
          path: path && [...path],
          previousId: keychainIdOf(value),
          replacedId: path || keychainIdOf(value) || value === secret ? undefined : newId(name),
        })),
      };
      archive.pin('move', journal.snapshot);
      if (!(await archive.flush()))
        throw new Error(t('The config could not be saved to the history first, so nothing was moved.'));
      const ids = journal.items.flatMap(({ id, replacedId }) => (replacedId ? [id, replacedId] : id));
      ledger.update({ ids: [...ledger.get().ids, ...ids] });
      begin(journal, 'store');
      const verdict = await asOurs(journal, () =>
        forward(journal, items, how, config.revision).catch(async (error) => {
          const outcome = await undoMove(
            parts,
            journal,
            items.map(({ slot }) => slot),
          )
            .then(end)
            .then(
              () => t('Everything was put back as it was.'),
              (failure) =>
                t('Putting things back failed too, and will be tried again: {cause}', {
                  cause: messageOf(failure),
                }),
            );
          throw new Error(`${messageOf(error)} ${outcome}`);
        }),
      );
      // Only now that the writes are in the baseline: from here on a recovery does not look at the config.
      begin(journal, 'clean');
      return {
        moved: journal.items.map(({ name }) => name),
        gateway: verdict,
        copies: await finish(journal),
      };
    },
    async recover() {
      const journal = ledger.get().move;
      if (!journal) return undefined;
      if (journal.step !== 'clean')
        return asOurs(journal, () => undoMove(parts, journal).then(end)).then(() => 'undone');
      return finish(journal).then(() => 'finished');
    },
  };
}
