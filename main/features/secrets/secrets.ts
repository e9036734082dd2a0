// Migrate, restore, set and rotate, one at a time, and recovery at launch.
import { existsSync } from 'node:fs';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import type { ProviderKeys } from '../../../common/provider-keys.ts';
import { queue } from '../../../common/tasks.ts';
import { clip, visible } from '../../../common/text.ts';
import type { MoveReport, MoveStep, ReloadReport, SecretRow } from '../../../common/wording/secrets.ts';
import { pathsInWords } from '../../base/commands.ts';
import { listFolder } from '../../base/files.ts';
import { entriesOf, get, valueAt, type Json, type Path, type Tree } from '../../base/json.ts';
import { reloadSecrets } from '../../openclaw/api/gateway.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import { eachSecret } from '../../openclaw/config/find-secrets.ts';
import { resolveSecret } from '../../openclaw/config/resolve.ts';
import { SHORTEST_CREDENTIAL } from '../../openclaw/config/secret-keys.ts';
import { variablesOf } from '../../openclaw/config/variables.ts';
import { newToken } from '../../openclaw/connection/credentials.ts';
import { agentFolders } from './agent-folders.ts';
import { authStores } from './auth-store.ts';
import { resolverFolder } from './command-folder.ts';
import { isConnectedLocally, reloadGateway } from './confirm.ts';
import {
  describeSlots,
  findSlots,
  isMovable,
  referenceTypes,
  whyNoReference,
  type Slot,
} from './inventory.ts';
import { PROVIDER_PATH, installResolver, keychainIdOf, realNode } from './launcher.ts';
import { openLedger } from './ledger.ts';
import { createMover } from './move.ts';
import type { SecretsInputs, SecretsParts } from './parts.ts';
import { providerKeys } from './provider-keys.ts';
import { backupTexts, updateFolder } from './residue.ts';

export interface SecretsState {
  /** The step of the move that is under way. */
  step: MoveStep | null;
  /** Counts finished changes, so that a list of secrets knows when it is out of date. */
  changes: number;
  /** Why the secrets could not be listed, the last time that they were looked for. */
  problem: string | null;
}

export interface Secrets {
  state: Watched<SecretsState>;
  list(): Promise<SecretRow[]>;
  /** With no paths, all that can be moved. A path covers what is below it. */
  migrate(paths?: string[]): Promise<MoveReport>;
  /** Gives the paths whose values were put back. */
  restore(paths?: string[]): Promise<string[]>;
  set(path: string, value: string): Promise<MoveReport>;
  keys: ProviderKeys;
  rotate(): Promise<MoveReport>;
  /** Has the gateway read its secrets again, wherever they live. */
  reload(): Promise<ReloadReport>;
  /** Why the gateway has to wait before it starts, if it does. */
  whyGatewayMustWait(): Promise<string | undefined>;
}

/** Once it is behind a reference, neither drift nor a look at the config would show how weak it is. */
const whyTooShort = (name: string, secret: string): string | undefined =>
  /^gateway\.auth\.(token|password)$/.test(name) && secret.length < SHORTEST_CREDENTIAL
    ? t('It is short enough to guess. Use at least {count} characters.', { count: SHORTEST_CREDENTIAL })
    : undefined;

const referenceAdvice = (paths: string[]): string =>
  t('In place of the secret at {paths}, write a reference such as {reference}.', {
    paths: paths.length ? pathsInWords(paths) : t('each path that “clawtray secrets list” calls plain text'),
    reference: '{ source: "env", provider: "default", id: "MY_KEY" }',
  });

/** What to remove so that our provider goes: with it, each section above that holds nothing else. */
function providerWithEmptiedSections(config: Tree): Path {
  const holdsOne = (path: Path): boolean => entriesOf(valueAt(config, path)).length === 1;
  if (!holdsOne(['secrets', 'providers'])) return PROVIDER_PATH;
  return holdsOne(['secrets']) ? ['secrets'] : ['secrets', 'providers'];
}

/** `self` is our own executable, if its path will still be there after we quit. */
export function createSecrets(inputs: SecretsInputs, bundles: string, self: string | undefined): Secrets {
  const { env, home, profile, live, editor, archive, openclaw, keychain, alerts, gateway } = inputs;
  const parts: SecretsParts = {
    ...inputs,
    auth: authStores(profile.stateDir, () => parts.agentFolders(), bundles, openclaw),
    agentFolders: () => agentFolders(profile.stateDir, parts.scope(live.value())),
    scope: (config) => ({ config, variables: variablesOf(env, profile, config), home: profile.home }),
    async provider() {
      const install = await openclaw.find();
      const found = 'node' in install ? install.node : undefined;
      return installResolver(
        { home, bundles, self, node: found && (await realNode(found.path, env)) },
        profile.key,
      );
    },
  };
  const state = observable<SecretsState>({ step: null, changes: 0, problem: null });
  const ledger = openLedger(inputs);
  const mover = createMover(parts, ledger, (step) => state.patch({ step }));
  const line = queue();
  let learned: Promise<unknown> | undefined;

  async function recover(): Promise<void> {
    const outcome = await mover
      .recover()
      .finally(() => state.patch({ step: null, changes: state.get().changes + 1 }));
    if (outcome === 'finished')
      alerts.raise(t('An interrupted move to the keychain was finished'), '', 'secrets');
    if (outcome === 'undone')
      alerts.raise(
        t('An interrupted move to the keychain was undone'),
        t('Everything was put back as it was.'),
        'secrets',
      );
  }
  const recoverQuietly = (): Promise<void> =>
    line(() => (ledger.get().move ? recover() : undefined)).catch((error) => {
      alerts.warn(
        t('An interrupted move to the keychain is still to be settled. No secret is lost. {cause}', {
          cause: messageOf(error),
        }),
      );
    });
  keychain.state.watch(({ status }) => status === 'ready' && recoverQuietly().then(learnValues));
  /** Only so that logs and reports can mask them: the config no longer tells what they are. */
  function learnValues(): void {
    const { ids } = ledger.get();
    if (ids.length && !learned) learned = keychain.get('gateway', ids).catch(() => (learned = undefined));
  }
  const usesResolver = (): boolean => valueAt(live.value(), PROVIDER_PATH) !== undefined;
  const refreshed =
    usesResolver() || existsSync(resolverFolder(home))
      ? parts.provider().catch((error) => alerts.warn(messageOf(error)))
      : undefined;
  const ready = Promise.all([refreshed, recoverQuietly()]);
  learnValues();

  /** Deletes the entries that nothing refers to: not the config, a backup, an auth profile or the history. */
  async function sweep(): Promise<void> {
    const inHistory = archive.state.get().versions.flatMap(({ refs }) => refs);
    if (ledger.get().move || inHistory.includes('*') || live.reload().problem) return;
    // Undoing an update brings back auth profiles whose references cannot be read from here.
    if (listFolder(updateFolder(inputs.profileHome)).length) return;
    const texts = JSON.stringify([inHistory, live.value(), backupTexts(live.get()), await parts.auth.read()]);
    const unused = ledger.get().ids.filter((id) => !texts.includes(id));
    if (unused.length) await keychain.delete('gateway', unused);
    ledger.update({ ids: ledger.get().ids.filter((id) => !unused.includes(id)) });
  }

  async function lookForSlots(): Promise<Slot[]> {
    try {
      const slots = await findSlots(parts);
      state.patch({ problem: null });
      return slots;
    } catch (error) {
      state.patch({ problem: clip(visible(inputs.redactor.redact(messageOf(error))), 400) });
      throw error;
    }
  }

  /** One change at a time, each on a fresh look at what is where. `byHand` is what to do if the config is read-only. */
  const change = <T>(byHand: string, task: (slots: Slot[], revision: string) => Promise<T>): Promise<T> =>
    line(async () => {
      editor.refuseIfReadOnly(byHand);
      if (ledger.get().move) await recover();
      try {
        const { revision } = live.reload();
        return await task(await lookForSlots(), revision);
      } finally {
        await sweep().catch(() => {});
        state.patch({ step: null, changes: state.get().changes + 1 });
      }
    });

  function select(
    slots: Slot[],
    paths: string[],
    fits: (slot: Slot) => boolean,
    refusal: (path: string) => string,
  ): Slot[] {
    const covers = (path: string, slot: Slot): boolean => `${slot.name}.`.startsWith(`${path}.`);
    const unknown = paths.find((path) => !slots.some((slot) => fits(slot) && covers(path, slot)));
    if (unknown === undefined)
      return slots.filter(
        (slot) => fits(slot) && (!paths.length || paths.some((path) => covers(path, slot))),
      );
    const slot = slots.find(({ name }) => name === unknown);
    throw new Error(
      `${refusal(unknown)} ${(slot && whyNoReference(slot)) ?? t('See “clawtray secrets list”.')}`,
    );
  }

  const set = (name: string, secret: string): Promise<MoveReport> =>
    change(t('Give {path} its new value.', { path: name }), async (slots, revision) => {
      const path = name.split('.');
      const slot = slots.find((found) => found.name === name) ?? {
        name,
        path,
        value: valueAt(live.value(), path),
        type: (await referenceTypes(parts))(path),
      };
      const refusal =
        whyNoReference(slot) ??
        whyTooShort(name, secret) ??
        (slot.profile && !keychainIdOf(slot.value) ? t('Move it to the keychain first.') : null);
      if (refusal) throw new Error(`${t('{path} cannot be set.', { path: name })} ${refusal}`);
      return mover.move(revision, [{ slot, secret }]);
    });

  async function restore(all: Slot[], paths: string[]): Promise<string[]> {
    const inKeychain = ({ value }: Slot): boolean => Boolean(keychainIdOf(value));
    const slots = select(all, paths, inKeychain, (path) => t('{path} is not in the keychain.', { path }));
    const values = await keychain.get(
      'gateway',
      slots.map(({ value }) => keychainIdOf(value)!),
    );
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
    if (usesResolver() && all.filter(inKeychain).length === slots.length) {
      edits.push([providerWithEmptiedSections(live.value()), undefined]);
    }
    // The provider goes last, so that an interruption leaves no reference without it.
    await parts.auth.write(
      slots.flatMap(({ profile: found }, index) => (found ? { ...found, next: values[index]! } : [])),
    );
    if (edits.length) await editor.set(edits);
    if (isConnectedLocally(gateway) && slots.some((slot) => slot.profile))
      await reloadSecrets(gateway.link).catch(() => {});
    return slots.map(({ name }) => name);
  }

  return {
    state,
    list: async () => describeSlots(parts, await lookForSlots()),
    migrate: (paths = []) =>
      change(referenceAdvice(paths), async (all, revision) => {
        const slots = select(all, paths, isMovable, (path) =>
          t('{path} is not a plaintext secret that can be moved.', { path }),
        );
        if (!slots.length) return { moved: [], copies: [], gateway: 'stopped' };
        const scope = parts.scope(live.value());
        const items = await Promise.all(
          slots.map(async (slot) => ({
            slot,
            secret: slot.path ? await resolveSecret(slot.value!, scope) : String(slot.value),
          })),
        );
        return mover.move(revision, items, { byOpenClaw: true });
      }),
    restore: (paths = []) =>
      change(t('Put each value in place of its reference to the provider “clawtray”.'), (all) =>
        restore(all, paths),
      ),
    set,
    keys: providerKeys(parts, mover, change),
    async rotate() {
      const mode = gateway.state.get().authMode;
      if (mode !== 'token')
        throw new Error(t('The gateway’s auth mode is “{mode}”, so it has no token to rotate.', { mode }));
      return set('gateway.auth.token', newToken());
    },
    reload: () =>
      line(() =>
        reloadGateway(gateway, inputs.redactor.redact).finally(() =>
          state.patch({ changes: state.get().changes + 1 }),
        ),
      ),
    async whyGatewayMustWait() {
      await ready;
      let needed = get(live.value(), 'auth.profiles') !== undefined && usesResolver();
      eachSecret(live.value(), (_path, value) => (needed ||= Boolean(keychainIdOf(value))));
      const problem = needed ? await keychain.get('gateway', []).then(() => undefined, messageOf) : undefined;
      return (
        problem &&
        t('Its secrets are in the keychain, so it will start when that is available. {problem}', { problem })
      );
    },
  };
}
