// Migrate, restore, set and rotate.
import { existsSync } from 'node:fs';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import type { Turn } from '../../../common/turn.ts';
import type { MoveReport, MoveStep, ReloadReport, SecretRow } from '../../../common/wording/secrets.ts';
import { pathsInWords } from '../../base/commands.ts';
import { listFolder } from '../../base/files.ts';
import { entriesOf, get, valueAt, type Json, type Path, type Tree } from '../../base/json.ts';
import { reloadSecrets } from '../../openclaw/api/gateway.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import { eachSecret } from '../../openclaw/config/find-secrets.ts';
import { haveGatewayRestart, startedSince } from '../../openclaw/config/own-start.ts';
import { resolveSecret } from '../../openclaw/config/resolve.ts';
import { newToken } from '../../openclaw/connection/credentials.ts';
import type { ProviderKeys } from '../provider-keys.ts';
import { readAuthProfiles, writeAuthProfiles } from './auth-store.ts';
import { plainNameFor, resolverFolder } from './command-folder.ts';
import { isConnectedLocally, reloadGateway } from './confirm.ts';
import type { SecretsDeps } from './index.ts';
import { describeSlots, findSlots, isMovable, scopeOf, whyNoReference, type Slot } from './inventory.ts';
import { PROVIDER_PATH, installProvider, keychainIdOf, keychainRef } from './launcher.ts';
import { createMover, newId } from './move.ts';
import { keyReplacer, providerKeys, type Change } from './provider-keys.ts';
import { openRecord } from './record.ts';
import { backupTexts, updateFolder } from './residue.ts';
import { createSetter, type Setter } from './set.ts';

export interface SecretsState {
  /** The step of the move that is under way. */
  step: MoveStep | null;
  /** Counts finished changes, so that a list of secrets knows when it is out of date. */
  changes: number;
  /** Why the secrets could not be listed, the last time that they were looked for. */
  problem: string | null;
}

export interface Secrets extends Setter {
  state: Watched<SecretsState>;
  list(): Promise<SecretRow[]>;
  /** With no paths, all that can be moved. A path covers what is below it. */
  migrate(turn: Turn, paths?: string[]): Promise<MoveReport>;
  /** Gives the paths whose values were put back. */
  restore(turn: Turn, paths?: string[]): Promise<string[]>;
  keys: ProviderKeys;
  rotate(turn: Turn): Promise<MoveReport>;
  /** The edits that give a config a new gateway token: in the keychain, unless this computer has none. */
  newGatewayToken(): Promise<Edit[]>;
  /** The gateway would then lose its secrets with that folder. Any move puts that right. */
  isResolverInDataFolder(): boolean;
  moveResolver(turn: Turn): Promise<void>;
  /** Has the gateway read its secrets again, wherever they live. */
  reload(turn: Turn): Promise<ReloadReport>;
  /** Why the gateway has to wait before it starts, if it does. */
  whyGatewayMustWait(): Promise<string | undefined>;
}

const referenceAdvice = (paths: string[]): string =>
  t('Replace the secret at {paths} with a reference such as {reference}.', {
    paths: paths.length
      ? pathsInWords(paths)
      : t('each path that “clawtray secrets list” shows as plain text'),
    reference: '{ source: "env", provider: "default", id: "MY_KEY" }',
  });

/** What to remove so that our provider goes: with it, each section above that holds nothing else. */
function providerWithEmptiedSections(config: Tree): Path {
  const holdsOne = (path: Path): boolean => entriesOf(valueAt(config, path)).length === 1;
  if (!holdsOne(['secrets', 'providers'])) return PROVIDER_PATH;
  return holdsOne(['secrets']) ? ['secrets'] : ['secrets', 'providers'];
}

/** The `candidates` at or below `paths`, or all of them. A path that covers none is refused. */
function select(all: Slot[], candidates: Slot[], paths: string[], refusal: (path: string) => string): Slot[] {
  if (!paths.length) return candidates;
  const covers = (path: string, slot: Slot): boolean => `${slot.name}.`.startsWith(`${path}.`);
  const unknown = paths.find((path) => !candidates.some((slot) => covers(path, slot)));
  if (unknown === undefined) return candidates.filter((slot) => paths.some((path) => covers(path, slot)));
  const slot = all.find(({ name }) => name === unknown);
  const advice = (slot && whyNoReference(slot)) ?? t('See “clawtray secrets list”.');
  throw new Error(`${refusal(unknown)} ${advice}`);
}

export function createSecrets(deps: SecretsDeps): Secrets {
  const { home, config: live, editor, history, keychain, alerts, gateway } = deps;
  const state = observable<SecretsState>({ step: null, changes: 0, problem: null });
  const changed = (): void => state.patch({ step: null, changes: state.get().changes + 1 });
  const record = openRecord(deps);
  const mover = createMover(deps, record, (step) => (step ? state.patch({ step }) : changed()));
  let learned: Promise<unknown> | undefined;

  keychain.state.watch(({ status }) => status === 'ready' && learnValues());
  /** Only so that logs and reports can mask them: the config no longer tells what they are. */
  function learnValues(): void {
    const { ids } = record.get();
    if (ids.length && !learned) learned = keychain.get('gateway', ids).catch(() => (learned = undefined));
  }
  const usesResolver = (): boolean => valueAt(live.value(), PROVIDER_PATH) !== undefined;
  const refreshed =
    usesResolver() || existsSync(resolverFolder(home))
      ? installProvider(deps).catch((error) => alerts.warn(messageOf(error)))
      : undefined;
  const ready = Promise.all([refreshed, mover.launched]);
  learnValues();

  /** Deletes the entries that nothing refers to: not the config, a backup, an auth profile or the history. */
  async function sweep(): Promise<void> {
    const inHistory = history.state.get().versions.flatMap(({ refs }) => refs);
    if (record.get().move || inHistory.includes('*') || live.reload().problem) return;
    // Undoing an update brings back auth profiles whose references cannot be read from here.
    if (listFolder(updateFolder(deps.profileHome)).length) return;
    const texts = JSON.stringify([
      inHistory,
      live.value(),
      backupTexts(live.get()),
      await readAuthProfiles(deps),
    ]);
    const unused = record.get().ids.filter((id) => !texts.includes(id));
    if (unused.length) await keychain.delete('gateway', unused);
    record.update({ ids: record.get().ids.filter((id) => !unused.includes(id)) });
  }

  async function lookForSlots(): Promise<Slot[]> {
    try {
      const slots = await findSlots(deps);
      state.patch({ problem: null });
      return slots;
    } catch (error) {
      state.patch({ problem: deps.redactor.safeError(error, 400) });
      throw error;
    }
  }

  /** Each on a fresh look at what is where. */
  const change: Change = async (turn, byHand, task) => {
    editor.refuseIfReadOnly(byHand);
    await mover.recover(turn);
    try {
      const { revision } = live.reload();
      return await task(await lookForSlots(), revision);
    } finally {
      await sweep().catch(() => {});
      changed();
    }
  };

  const isResolverInDataFolder = (): boolean =>
    [resolverFolder(home), plainNameFor(home)].some((folder) =>
      String(get(live.value(), `${PROVIDER_PATH.join('.')}.command`)).includes(folder),
    );
  const moveResolver = async (turn: Turn): Promise<void> =>
    editor.set(turn, [[PROVIDER_PATH, await installProvider(deps)]]);

  const replaceKey = keyReplacer(deps, mover);
  const { set, addTrier } = createSetter(deps, mover, change, replaceKey);

  async function restore(turn: Turn, all: Slot[], paths: string[]): Promise<string[]> {
    const inKeychain = all.filter(({ value }) => keychainIdOf(value));
    const slots = select(all, inKeychain, paths, (path) => t('{path} is not in the keychain.', { path }));
    const ids = slots.map(({ value }) => keychainIdOf(value)!);
    const values = await keychain.get('gateway', ids);
    const lost = slots.filter((_, index) => values[index] === null).map(({ name }) => name);
    if (lost.length)
      throw new Error(
        t(
          'Nothing was restored: the keychain no longer has {paths}. Set it again, or name the other paths.',
          { paths: lost.join(', ') },
        ),
      );
    // In the config, ${NAME} would be taken for a variable.
    const literal = (index: number): Json => values[index]!.replace(/\$\{[A-Z_][A-Z0-9_]*\}/g, '$$$&');
    const edits = slots.flatMap(({ path }, index): Edit[] => (path ? [[path, literal(index)]] : []));
    if (usesResolver() && inKeychain.length === slots.length) {
      edits.push([providerWithEmptiedSections(live.value()), undefined]);
    }
    const profileEdits = slots.flatMap(({ profile }, at) =>
      profile ? { ...profile, next: values[at]! } : [],
    );
    // The provider goes last, so that an interruption leaves no reference without it.
    await writeAuthProfiles(turn, deps, profileEdits);
    if (edits.length) await editor.set(turn, edits);
    if (isConnectedLocally(gateway) && profileEdits.length) await reloadSecrets(gateway.link).catch(() => {});
    return slots.map(({ name }) => name);
  }

  return {
    state,
    list: async () => describeSlots(deps, await lookForSlots()),
    async migrate(turn, paths = []) {
      if (record.problem) throw new Error(record.problem);
      return change(turn, referenceAdvice(paths), async (all, revision) => {
        const slots = select(all, all.filter(isMovable), paths, (path) =>
          t('{path} is not a plaintext secret that can be moved.', { path }),
        );
        if (!slots.length && isResolverInDataFolder()) await moveResolver(turn);
        if (!slots.length) return { moved: [], copies: [], gateway: 'stopped' };
        const scope = scopeOf(deps);
        const items = await Promise.all(
          slots.map(async (slot) => ({
            slot,
            secret: slot.path ? await resolveSecret(slot.value!, scope) : String(slot.value),
          })),
        );
        return mover.move(turn, revision, items, { isSwap: true });
      });
    },
    restore: (turn, paths = []) =>
      change(turn, t('Replace each reference to the provider “clawtray” with its value.'), (all) =>
        restore(turn, all, paths),
      ),
    set,
    addTrier,
    keys: providerKeys(deps, record, mover, change, replaceKey),
    async rotate(turn) {
      const mode = gateway.state.get().authMode;
      if (mode !== 'token')
        throw new Error(t('The gateway’s auth mode is “{mode}”, so it has no token to rotate.', { mode }));
      return set(turn, 'gateway.auth.token', newToken());
    },
    async newGatewayToken() {
      const path = ['gateway', 'auth', 'token'];
      const [id, token] = [newId(path.join('.')), newToken()];
      try {
        await keychain.set('gateway', { [id]: token });
      } catch (error) {
        if (keychain.state.get().status !== 'missing') throw error;
        alerts.raise(t('The gateway’s token is in its config, in plain text'), messageOf(error), 'secrets');
        return [[path, token]];
      }
      record.update({ ids: [...record.get().ids, id] });
      return [
        [path, keychainRef(id)],
        [PROVIDER_PATH, await installProvider(deps)],
      ];
    },
    isResolverInDataFolder,
    moveResolver,
    async reload(turn) {
      const since = Date.now();
      const report = await reloadGateway(gateway, deps.redactor).finally(changed);
      // It restarts each channel whose secret has changed.
      for (const which of await startedSince(gateway, since).catch(() => []))
        await haveGatewayRestart(deps, turn, which).catch(() => {});
      return report;
    },
    async whyGatewayMustWait() {
      await ready;
      let needed = get(live.value(), 'auth.profiles') !== undefined && usesResolver();
      eachSecret(live.value(), (_path, value) => (needed ||= Boolean(keychainIdOf(value))));
      const problem = needed ? await keychain.get('gateway', []).then(() => undefined, messageOf) : undefined;
      return (
        problem &&
        t(
          'The gateway’s secrets are in the keychain, so it will start when the keychain is available. {problem}',
          { problem },
        )
      );
    },
  };
}
