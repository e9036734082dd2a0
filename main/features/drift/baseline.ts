// The config as the person last accepted it.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import type { Context } from '../../base/context.ts';
import { stored } from '../../base/stored.ts';
import { withEdits, type Edit } from '../../openclaw/config/edit.ts';
import { configOf, type Config } from '../../openclaw/config/read.ts';
import { isTree, withValue, type Tree } from '../../openclaw/config/tree.ts';
import { idOf, type History, type Version } from './history.ts';
import { seal, unseal } from './mask.ts';

/** What the person last accepted. */
export interface Baseline {
  /** Nothing before the first config is seen. */
  view(current: Config): { value: Tree; modes: Record<string, number> } | undefined;
  /** Its exact bytes, which come from the encrypted history. */
  exact(): Promise<Config>;
  hasBytes(): boolean;
  take(config: Config, reason: Version['reason']): void;
  /** Accepts some changes and leaves the rest pending. `modes` accepts the files' permissions. */
  amend(edits: Edit[], reason: Version['reason'], modesOf?: Config): void;
}

/** Stored in clear, with secrets sealed, so that drift is found even while the keychain is out of reach. */
const record = z.object({
  id: z.string().nullable(),
  salt: z.string(),
  modes: z.record(z.string(), z.number()),
  sealed: z.custom<Tree>(isTree),
});

const modesIn = ({ files }: Config): Record<string, number> =>
  Object.fromEntries([...files].flatMap(([path, file]) => (file ? [[path, file.mode]] : [])));

export function openBaseline({ profileHome, alerts, redactor }: Context, history: History): Baseline {
  const file = stored(join(profileHome, 'baseline.json'), 1, record, alerts.warn);
  let saved = file.initial;
  let bytes: Config | undefined;

  function store(
    value: Tree,
    modes: Record<string, number>,
    config: Config | undefined,
    reason: Version['reason'],
  ): void {
    const id = config ? history.keep(config, reason) : null;
    history.pin('baseline', id ?? undefined);
    bytes = config;
    if (id && id === saved?.id) return;
    const salt = saved?.salt ?? randomBytes(16).toString('hex');
    saved = { id, salt, modes, sealed: seal(value, salt, redactor.redact) as Tree };
    file.saveEventually(saved);
  }

  return {
    view(current) {
      if (!saved) return undefined;
      if (idOf(current) === saved.id) bytes = current;
      return {
        value: bytes?.value ?? (unseal(saved.sealed, current.value ?? {}, saved.salt) as Tree),
        modes: saved.modes,
      };
    },
    async exact() {
      if (bytes) return bytes;
      const id = saved?.id;
      if (!id || !history.state.get().versions.some((version) => version.id === id)) {
        throw new Error(
          t(
            'There is no saved copy of the accepted config to go back to. Edit the file, or keep the changes.',
          ),
        );
      }
      const loaded = await history.load(id);
      return saved?.id === id ? (bytes = loaded) : this.exact();
    },
    hasBytes: () => bytes !== undefined,
    take: (config, reason) => store(config.value!, modesIn(config), config, reason),
    amend(edits, reason, modesOf) {
      if (!saved) return;
      const modes = { ...saved.modes, ...(modesOf && modesIn(modesOf)) };
      const value = edits.reduce(
        (tree, [path, next]) => withValue(tree, path, next) as Tree,
        bytes?.value ?? saved.sealed,
      );
      let amended: Config | undefined;
      try {
        const files = [...withEdits(bytes!, edits).files];
        amended = configOf(
          bytes!.path,
          new Map(files.map(([path, found]) => [path, { ...found!, mode: modes[path]! }])),
        );
      } catch {
        // The bytes are out of reach, or cannot take the edit. The meaning is still known.
      }
      store(value, modes, amended, reason);
    },
  };
}
