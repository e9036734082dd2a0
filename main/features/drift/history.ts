// Earlier versions of the config, encrypted with a key from the keychain.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { codeOf, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { coalesce } from '../../../common/tasks.ts';
import type { Context } from '../../base/context.ts';
import { MB, listFolder, readBounded, statOf, writeAtomic } from '../../base/files.ts';
import { ownSecret } from '../../base/keychain.ts';
import { RETRY_MS, stored } from '../../base/stored.ts';
import { eachSecret, rememberSecrets } from '../../openclaw/config/find-secrets.ts';
import { configOf, type Config } from '../../openclaw/config/read.ts';
import { refOf } from '../../openclaw/config/secret-keys.ts';
import { decrypt, encrypt } from './cipher.ts';

const REASONS = ['found', 'changed', 'refresh', 'clawtray', 'replaced', 'backup'] as const;
const version = z.object({
  id: z.string().regex(/^[0-9a-f]{16}$/),
  at: z.number(),
  reason: z.enum(REASONS),
  bytes: z.number(),
  /** The ids of the exec secrets that it refers to; `*` when that is not known. */
  refs: z.array(z.string()),
});
/** What a version is kept for, beyond the bounds. */
const pins = z.partialRecord(z.enum(['baseline', 'healthy', 'move']), z.string());
const index = z.object({ versions: z.array(version), pins });

export type Version = z.output<typeof version>;
export type HistoryIndex = z.output<typeof index>;

export interface History {
  /** Versions are newest first. */
  state: Watched<HistoryIndex>;
  /** Returns its id at once; it reaches the disk when the keychain allows. */
  keep(config: Config, reason: Version['reason']): string;
  pin(role: keyof HistoryIndex['pins'], id: string | undefined): void;
  load(id: string): Promise<Config>;
  /** Resolves to whether everything kept is on disk; false without a keychain. Rejects if the disk fails. */
  flush(): Promise<boolean>;
}

const MOST_VERSIONS = 100;
const MOST_BYTES = 50 * MB;
const KEY_ENTRY = 'history-key';

export const idOf = (config: Config): string => config.revision.slice(0, 16);

export function openHistory(
  { profileHome, keychain, alerts, redactor }: Context,
  configPath: string,
): History {
  const folder = join(profileHome, 'history');
  const fileOf = (id: string): string => join(folder, `${id}.bin`);
  const indexFile = stored(join(folder, 'index.json'), 1, index, alerts.warn);
  /** Versions wait here while there is no key. They are never written in clear. */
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
  let key: Promise<Buffer> | undefined;

  function keyOf(): Promise<Buffer> {
    key ??= ownSecret(keychain, KEY_ENTRY, 'base64').then(
      (text) => Buffer.from(text, 'base64'),
      (error) => {
        key = undefined;
        throw error;
      },
    );
    return key;
  }

  const save = coalesce(async () => {
    // After a failure the keychain is left alone until it is ready, so a flood of saves starts no processes.
    const usable = key ?? !keychain.state.get().problem;
    const secret = unsaved.size && usable ? await keyOf().catch(() => undefined) : undefined;
    for (const [id, config] of secret ? unsaved : []) {
      writeAtomic(fileOf(id), encrypt(config.files, secret!));
      unsaved.delete(id);
    }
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
  keychain.state.watch(({ status }) => status === 'ready' && unsaved.size && saveSoon());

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

  return {
    state,
    keep(config, reason) {
      const id = idOf(config);
      const all = state.get().versions;
      const known = all.find((candidate) => candidate.id === id);
      if (known && id === lastKept) return id;
      lastKept = id;
      const refs: string[] = [];
      eachSecret(
        config.value,
        (_path, value) => refOf(value)?.source === 'exec' && refs.push(refOf(value)!.id),
      );
      const bytes = [...config.files.values()].reduce((sum, file) => sum + (file?.bytes.length ?? 0), 0);
      // Written again even if it is known: the file may be damaged, or under a key that was lost.
      unsaved.set(id, config);
      const entry = { id, at: Date.now(), reason, ...(known === all[0] && known), bytes, refs };
      state.patch({ versions: bounded([entry, ...all.filter((other) => other !== known)]) });
      saveSoon();
      return id;
    },
    pin(role, id) {
      const { [role]: _old, ...others } = state.get().pins;
      state.patch({ pins: id ? { ...others, [role]: id } : others });
      saveSoon();
    },
    async load(id) {
      const waiting = unsaved.get(id);
      if (waiting) return waiting;
      if (!state.get().versions.some((known) => known.id === id))
        throw new Error(t('That version is no longer in the history.'));
      const secret = await keyOf();
      let config: Config;
      try {
        config = configOf(configPath, decrypt(readBounded(fileOf(id), 64 * MB), secret));
      } catch {
        throw new Error(
          t('That version cannot be opened: its file is damaged, or its key is gone from the keychain.'),
        );
      }
      rememberSecrets(config.value, redactor);
      return config;
    },
    flush: () => save().then(() => unsaved.size === 0),
  };
}
