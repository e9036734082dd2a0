// Earlier versions of the config, encrypted.
import { randomBytes } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { codeOf, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { coalesce } from '../../../common/tasks.ts';
import { MB, listFolder, sha256, statOf } from '../../base/files.ts';
import { RETRY_MS, stored } from '../../base/stored.ts';
import { eachSecret, rememberSecrets } from '../../openclaw/config/find-secrets.ts';
import { configOf, type Config } from '../../openclaw/config/read.ts';
import { refOf } from '../../openclaw/config/secret-keys.ts';
import { openHistoryStore } from './history-store.ts';
import type { DriftDeps } from './index.ts';
import { hasGuessable, newSalt } from './seal.ts';

const REASONS = ['found', 'changed', 'refresh', 'clawtray', 'replaced', 'backup'] as const;
const version = z.object({
  id: z.string().regex(/^[0-9a-f]{16}$/),
  at: z.number(),
  reason: z.enum(REASONS),
  bytes: z.number(),
  /** The ids of the exec secrets that it refers to; `*` when that is not known. */
  refs: z.array(z.string()),
  /** It does not parse, or OpenClaw rejected it when it was last asked. */
  fault: z.enum(['unreadable', 'rejected']).optional(),
});
/** What a version is kept for, beyond the bounds. */
const pins = z.partialRecord(z.enum(['baseline', 'healthy', 'move', 'trial', 'inlined']), z.string());
const index = z.object({ versions: z.array(version), pins });

export type Version = z.output<typeof version>;
export type HistoryIndex = z.output<typeof index>;

export interface History {
  /** Versions are newest first. */
  state: Watched<HistoryIndex>;
  idOf(config: Config): string;
  /**
   * Returns its id at once; it reaches the disk a moment later. One that is known keeps its reason, unless it
   * `isRewritten`.
   */
  keep(config: Config, reason: Version['reason'], isRewritten?: boolean): string;
  faultOf(id: string | undefined): Version['fault'];
  mark(id: string, fault: Version['fault']): void;
  /** Opens the versions that an earlier release may have kept unmarked, though they do not parse. */
  markUnreadable(): Promise<void>;
  pin(role: keyof HistoryIndex['pins'], id: string | undefined): void;
  load(id: string): Promise<Config>;
  /** A random text that is kept as safely as the versions are. */
  secret(): Promise<string>;
  /** Resolves once everything kept is on disk. */
  flush(): Promise<void>;
}

const MOST_VERSIONS = 100;
const MOST_BYTES = 50 * MB;

export function openHistory({ profile, profileHome, keychain, alerts, redactor }: DriftDeps): History {
  const folder = join(profileHome, 'history');
  const fileOf = (id: string): string => join(folder, `${id}.bin`);
  const indexFile = stored(join(folder, 'index.json'), 1, index, alerts.warn);
  const store = openHistoryStore(folder, keychain);
  const unsaved = new Map<string, Config>();
  const listed = indexFile.initial?.versions ?? [];
  // The files outlive a damaged index.
  const versions = listFolder(folder)
    .flatMap((name) => /^([0-9a-f]{16})\.bin$/.exec(name)?.[1] ?? [])
    .map(
      (id): Version =>
        listed.find((known) => known.id === id) ?? {
          id,
          at: statOf(fileOf(id))?.mtimeMs ?? 0,
          reason: 'found',
          bytes: 0,
          refs: ['*'],
        },
    )
    .toSorted((a, b) => b.at - a.at);
  const state = observable<HistoryIndex>({ versions, pins: indexFile.initial?.pins ?? {} });
  let saved = indexFile.initial;
  let lastKept: string | undefined;

  const save = coalesce(async () => {
    for (const [id, config] of unsaved) {
      await store.write(fileOf(id), config.files);
      // It was dropped from the history meanwhile.
      if (!unsaved.delete(id)) rmSync(fileOf(id));
    }
    await store.retireKeyFile();
    const latest = state.get();
    if (latest !== saved) indexFile.save(latest);
    saved = latest;
  });
  let retry: ReturnType<typeof setTimeout> | undefined;
  const saveSoon = (): void =>
    void save().catch((error) => {
      alerts.warn(
        t('The config history could not be saved: {cause}', { cause: codeOf(error) ?? messageOf(error) }),
      );
      clearTimeout(retry);
      retry = setTimeout(saveSoon, RETRY_MS).unref();
    });
  keychain.state.watch(({ status }) => status === 'ready' && saveSoon());

  /** By revision, of those with a guessable secret. A hash of such a config would confirm a guess at it. */
  const ids = new Map<string, string>();
  function idOf(config: Config): string {
    if (ids.has(config.revision)) return ids.get(config.revision)!;
    if (!hasGuessable(config)) return config.revision.slice(0, 16);
    // Files that nobody has touched get the same one at the next launch.
    const stamps = [...config.files.values()].map((file) => file?.stamp ?? newSalt());
    const id = sha256(stamps.join()).slice(0, 16);
    ids.set(config.revision, [...ids.values()].includes(id) ? newSalt().slice(0, 16) : id);
    return idOf(config);
  }

  function bounded(all: Version[]): Version[] {
    const pinned = Object.values(state.get().pins);
    let total = 0;
    return all.filter(({ id, bytes }, position) => {
      if (pinned.includes(id)) return true;
      total += bytes;
      if (total <= MOST_BYTES && position < MOST_VERSIONS) return true;
      unsaved.delete(id);
      rmSync(fileOf(id), { force: true });
      return false;
    });
  }

  const faultOf: History['faultOf'] = (id) => state.get().versions.find((known) => known.id === id)?.fault;

  function mark(id: string, fault: Version['fault']): void {
    if (faultOf(id) === fault) return;
    state.patch({ versions: state.get().versions.map((one) => (one.id === id ? { ...one, fault } : one)) });
    saveSoon();
  }

  /** Only what a write replaced, or what outlived its index, can be one that does not parse. */
  const unopened = new Set(
    versions.flatMap(({ id, reason, fault }) => (!fault && /replaced|backup|found/.test(reason) ? id : [])),
  );

  return {
    state,
    idOf,
    faultOf,
    mark,
    async markUnreadable() {
      for (const id of unopened) {
        const files = await store.read(fileOf(id));
        unopened.delete(id);
        if (files && configOf(profile.configPath, files).problem) mark(id, 'unreadable');
      }
    },
    keep(config, reason, isRewritten = false) {
      const id = idOf(config);
      const all = state.get().versions;
      const known = all.find((candidate) => candidate.id === id);
      if (known && id === lastKept && !isRewritten) return id;
      lastKept = id;
      const refs: string[] = [];
      eachSecret(
        config.value,
        (_path, value) => refOf(value)?.source === 'exec' && refs.push(refOf(value)!.id),
      );
      const bytes = [...config.files.values()].reduce((sum, file) => sum + (file?.bytes.length ?? 0), 0);
      // Written again even if it is known: the file may be damaged, or under a key that was lost.
      unsaved.set(id, config);
      const entry: Version = {
        id,
        at: known && known === all[0] && !isRewritten ? known.at : Date.now(),
        reason: known && !isRewritten ? known.reason : reason,
        bytes,
        refs,
        fault: config.problem ? 'unreadable' : known?.fault,
      };
      state.patch({ versions: bounded([entry, ...all.filter((other) => other !== known)]) });
      saveSoon();
      return id;
    },
    pin(role, id) {
      const { [role]: old, ...others } = state.get().pins;
      if (old === id) return;
      state.patch({ pins: id ? { ...others, [role]: id } : others });
      saveSoon();
    },
    async load(id) {
      const waiting = unsaved.get(id);
      if (waiting) return waiting;
      if (!state.get().versions.some((known) => known.id === id))
        throw new Error(t('That version is no longer in the history.'));
      const files = await store.read(fileOf(id));
      if (!files)
        throw new Error(
          t('That version cannot be opened: its file is damaged, or its key is gone from the keychain.'),
        );
      const config = configOf(profile.configPath, files);
      rememberSecrets(config.value, redactor);
      return config;
    },
    async secret() {
      const file = join(folder, 'secret.bin');
      const known = existsSync(file) ? (await store.read(file))?.get('') : undefined;
      const bytes = known?.bytes ?? randomBytes(32);
      if (!known) await store.write(file, new Map([['', { bytes, mode: 0 }]]));
      return bytes.toString('hex');
    },
    flush: save,
  };
}
