// Keep and Revert. Each acts on the changes that were listed, and only while they still stand.
import { t } from '../../../common/i18n.ts';
import type { Watched } from '../../../common/observable.ts';
import type { Turn } from '../../../common/turn.ts';
import { editToUndo, firstEdits } from '../../../common/wording/drift.ts';
import { pathsInWords } from '../../base/commands.ts';
import { withValue, type Tree } from '../../base/json.ts';
import { withCommentsFrom, withoutDeletedComments } from '../../openclaw/config/comments.ts';
import { staleError, withCommentsBack, withEdits, writeFiles } from '../../openclaw/config/edit.ts';
import { isReadOnlyFile, managedError } from '../../openclaw/config/read-only.ts';
import { configOf, type Config } from '../../openclaw/config/read.ts';
import type { Baseline } from './baseline.ts';
import { idOf } from './changes.ts';
import { choose } from './choose.ts';
import { editsToward, type Difference } from './diff.ts';
import { canRevert, isOfDotEnv, withoutVariables } from './dot-env.ts';
import type { DriftState } from './drift.ts';
import { withModes } from './file-changes.ts';
import type { DriftDeps } from './index.ts';
import type { Masker } from './mask.ts';

/** With no names, everything. A name is a change's id or path; a path covers what is below it. */
export interface Decisions {
  accept(revision: string, names?: string[]): Promise<void>;
  revert(turn: Turn, revision: string, names?: string[]): Promise<void>;
}

interface DecisionParts {
  state: Watched<DriftState>;
  baseline: Baseline;
  masker(): Masker;
  unreviewed(): Difference[];
  replace(turn: Turn, seen: Config, next: Config['files']): Promise<void>;
  /** Why that must not replace the config, if it must not. */
  whyNot(next: Config): Promise<string | null>;
  evaluate(): void;
}

interface ChosenChanges {
  config: Config;
  settings: Difference[];
  variables: Difference[];
  /** The files' permissions are part of it. */
  modes: boolean;
  /** The config's files are meant as a whole. */
  whole: boolean;
}

/** The comments of the accepted version come back too. */
function withUndone(config: Config, accepted: Config, differences: Difference[]): Config {
  if (!differences.length) return config;
  const edited = withEdits(config, editsToward(config.value, accepted.value, differences));
  const files = new Map([...edited.files, ...withCommentsBack(accepted, edited)]);
  // Those of a setting that is still missing come back with it.
  const tidied = withoutDeletedComments(configOf(config.path, files), accepted, config);
  return withCommentsFrom(tidied, accepted, 'earlier');
}

export function decisionsOf({ config: live, profile }: DriftDeps, parts: DecisionParts): Decisions {
  const { state, baseline, evaluate } = parts;

  async function chosenChanges(revision: string, names: string[]): Promise<ChosenChanges> {
    await baseline.exact().catch(() => {});
    const config = live.reload();
    evaluate();
    if (state.get().revision !== revision) throw staleError();
    const whole = !names.length || (Boolean(config.problem) && names.includes('@file'));
    if (config.problem && !whole) throw new Error(config.problem.message);
    const others = names.filter((name) => name !== '@file.mode' && !(whole && name === '@file'));
    const chosen = names.length ? choose(parts.unreviewed(), others, parts.masker()) : parts.unreviewed();
    const settings = chosen.filter((difference) => !isOfDotEnv(difference));
    const modes = whole || names.includes('@file.mode');
    return { config, settings, variables: chosen.filter(isOfDotEnv), modes, whole };
  }

  function refuseIfManaged({ settings, variables, whole }: ChosenChanges): void {
    const { readOnly, changes } = state.get();
    if (!readOnly) return;
    const ids = new Set([...settings, ...variables].map(idOf));
    const edits = changes.filter(({ id }) => whole || ids.has(id)).map(editToUndo);
    throw managedError(readOnly, ...firstEdits(edits));
  }

  async function revertConfig(turn: Turn, { config, settings, modes, whole }: ChosenChanges): Promise<void> {
    const hasOwn = state.get().changes.some(({ id }) => id.startsWith('@file'));
    if (!settings.length && !(modes && hasOwn)) return;
    // A comment is no change, so those written since then stay.
    const accepted = withCommentsFrom(await baseline.exact(), config, 'later');
    const next = whole ? accepted : withUndone(config, accepted, settings);
    const refusal = config.problem ? null : await parts.whyNot(next);
    if (refusal)
      throw new Error(
        `${refusal}\n${t('Nothing was changed. Keep the change that fixed this, and revert the others.')}`,
      );
    await parts.replace(
      turn,
      config,
      withModes(next.files, config, modes ? baseline.view(config)!.modes : {}),
    );
    const undone = new Set([...settings.map(idOf), ...(modes ? ['@file.mode'] : [])]);
    const left = state.get().changes.filter(({ id }) => undone.has(id));
    if (left.length)
      throw new Error(
        t('This could not be reverted: {paths}. Edit it by hand.', {
          paths: pathsInWords(left.map(({ path }) => path)),
        }),
      );
  }

  return {
    async accept(revision, names = []) {
      const { config, settings, variables, modes, whole } = await chosenChanges(revision, names);
      if (config.problem) throw new Error(config.problem.message);
      if (whole) baseline.take(config, 'changed');
      else if (settings.length || modes)
        baseline.amend(
          editsToward(baseline.view(config)!.value, config.value, settings),
          'clawtray',
          modes ? config : undefined,
        );
      const { accepted } = baseline.variables(live.dotEnv.get());
      baseline.acceptVariables(
        variables.reduce((all, { path, after }) => withValue(all, path.slice(1), after) as Tree, accepted),
      );
      evaluate();
    },
    async revert(turn, revision, names = []) {
      const choice = await chosenChanges(revision, names);
      refuseIfManaged(choice);
      const added = choice.variables.filter(canRevert).map(({ path }) => path[1]!);
      const locked = [...withoutVariables(profile.envFiles, added).keys()].find(isReadOnlyFile);
      if (locked)
        throw managedError(
          t('{file} is read-only.', { file: locked }),
          ...firstEdits(added.map((path) => t('Remove {path}.', { path }))),
        );
      await revertConfig(turn, choice);
      writeFiles(turn, new Map(), withoutVariables(profile.envFiles, added));
      live.reload();
      const left = parts
        .unreviewed()
        .filter((now) => isOfDotEnv(now) && choice.variables.some((one) => one.path[1] === now.path[1]));
      if (left.length)
        throw new Error(
          t(
            'Clawtray does not store values from .env, so it cannot restore {names}. Edit the file, or keep the change. All other changes were reverted.',
            {
              names: pathsInWords(left.map(({ path }) => parts.masker().path(path)[1]!)),
            },
          ),
        );
    },
  };
}
