// The config as the person last accepted it.
import { dirname } from 'node:path';
import { attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { sameData } from '../../../common/observable.ts';
import { sameJson, withValue, type Tree } from '../../base/json.ts';
import { withCommentsFrom, withoutDeletedComments } from '../../openclaw/config/comments.ts';
import { withEdits, type Edit } from '../../openclaw/config/edit.ts';
import { configOf, type Config } from '../../openclaw/config/read.ts';
import { baselineFile, upgradeBaselines, type BaselineRecord } from './baseline-file.ts';
import type { History, Version } from './history.ts';
import type { DriftDeps } from './index.ts';
import { newSalt, seal, unseal } from './seal.ts';
import { variableFingerprints, type VariableFingerprints } from './variable-fingerprints.ts';

/** What the person last accepted. */
export interface Baseline {
  /** Nothing before the first config is seen. */
  view(current: Config): { value: Tree; modes: Record<string, number> } | undefined;
  /** Its exact bytes, which come from the encrypted history. */
  exact(): Promise<Config>;
  hasBytes(): boolean;
  /** False once they have been asked for in vain. */
  canRestore(): boolean;
  take(config: Config, reason: Version['reason']): void;
  /** Accepts some changes, with today's comments, and leaves the rest pending. `modes` accepts the files' permissions. */
  amend(edits: Edit[], reason: Version['reason'], modesOf?: Config): void;
  /** The variables of `.env` as accepted and as they are, by fingerprints. The first that it sees are accepted. */
  variables(current: Record<string, string>): ReturnType<VariableFingerprints['compare']>;
  acceptVariables(accepted: Tree): void;
  /** Fetches the key without which guessable secrets in `.env` are not compared. */
  unlockVariables(values: Record<string, string>): Promise<void>;
}

const modesIn = ({ files }: Config): Record<string, number> =>
  Object.fromEntries([...files].flatMap(([path, file]) => (file ? [[path, file.mode]] : [])));

export function openBaseline({ profileHome, alerts, config: live }: DriftDeps, history: History): Baseline {
  const file = baselineFile(profileHome, alerts.warn);
  upgradeBaselines(dirname(profileHome), alerts.warn);
  const isLost = !file.initial && Boolean(file.problem ?? history.state.get().versions[0]);
  if (isLost)
    alerts.warn(
      t(
        'Clawtray has lost its record of the config that you accepted, so every setting is shown as changed. Review the changes, then keep them.',
      ),
    );
  let saved: BaselineRecord | undefined = isLost
    ? { id: null, salt: newSalt(), modes: {}, sealed: {}, variables: {} }
    : file.initial;
  if (saved?.id) history.pin('baseline', saved.id);
  /** An earlier release has fingerprints of guessable secrets in it. */
  let isResealed = false;
  let bytes: Config | undefined;
  /** Without the bytes: every value that has been seen since launch, and fingerprints of the rest. */
  let known = saved?.sealed;
  const prints = variableFingerprints(history);
  /** The version that could not be opened. */
  let unavailable: string | null | undefined;
  let heldAgainst: Config | undefined;

  function store(
    value: Tree,
    modes: Record<string, number>,
    config: Config | undefined,
    reason: Version['reason'],
  ): void {
    const id = config ? history.keep(config, reason) : null;
    history.pin('baseline', id ?? undefined);
    [bytes, known] = [config, value];
    if (!id || id !== saved?.id || !isResealed) save(value, { id, modes });
  }

  function save(value: Tree, fields: Pick<BaselineRecord, 'id' | 'modes'>): void {
    const [before, salt] = [saved, saved?.salt ?? newSalt()];
    saved = { ...saved, ...fields, salt, sealed: seal(value, salt, live.marks()) as Tree };
    isResealed = true;
    if (!sameData(before, saved)) file.saveEventually(saved);
  }

  function acceptVariables(variables: Tree): void {
    if (!saved || sameJson(saved.variables, variables)) return;
    saved = {
      ...saved,
      sealed: isResealed ? saved.sealed : (seal(saved.sealed, saved.salt) as Tree),
      variables: variables as Record<string, string>,
    };
    file.saveEventually(saved);
  }

  return {
    view(current) {
      if (!saved) return undefined;
      if (history.idOf(current) === saved.id) bytes = current;
      if (bytes && !isResealed) save(bytes.value!, saved);
      if (!bytes && current !== heldAgainst) known = unseal(known!, current.value ?? {}, saved.salt) as Tree;
      heldAgainst = bytes ? undefined : current;
      return { value: bytes?.value ?? known!, modes: saved.modes };
    },
    async exact() {
      if (bytes) return bytes;
      const id = saved?.id;
      if (!id || !history.state.get().versions.some((version) => version.id === id)) {
        unavailable = id;
        throw new Error(
          t(
            'There is no saved copy of the accepted config to go back to. Edit the file, or keep the changes.',
          ),
        );
      }
      const loaded = await history.load(id).catch((error) => Promise.reject(((unavailable = id), error)));
      return saved?.id === id ? (bytes = loaded) : this.exact();
    },
    hasBytes: () => bytes !== undefined,
    canRestore: () => bytes !== undefined || (saved?.id != null && saved.id !== unavailable),
    take: (config, reason) => store(config.value!, modesIn(config), config, reason),
    amend(edits, reason, modesOf) {
      if (!saved) return;
      const modes = { ...saved.modes, ...(modesOf && modesIn(modesOf)) };
      const value = edits.reduce(
        (tree, [path, next]) => withValue(tree, path, next) as Tree,
        bytes?.value ?? known!,
      );
      // If the bytes are out of reach, or cannot take the edit, the meaning is still known.
      const amended = attempt(() => {
        const edited = withoutDeletedComments(withEdits(bytes!, edits), bytes!, live.get());
        const files = [...withCommentsFrom(edited, live.get(), 'later').files];
        return configOf(
          bytes!.path,
          new Map(files.map(([path, one]) => [path, { ...one!, mode: modes[path]! }])),
        );
      });
      store(value, modes, amended, reason);
    },
    variables(values) {
      if (!saved) return { accepted: {}, current: {}, isPartial: false };
      const compared = prints.compare(values, saved.variables, saved.salt);
      acceptVariables(compared.accepted);
      return compared;
    },
    acceptVariables,
    unlockVariables: prints.unlock,
  };
}
