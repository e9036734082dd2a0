// Compares the config with its baseline, and keeps, reverts or restores. Clawtray's own writes pass through
// here.
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { queue } from '../../../common/tasks.ts';
import type { Context } from '../../base/context.ts';
import { refuseIfStale, withEdits, type ConfigEditor, type Edit } from '../../openclaw/config/edit.ts';
import type { LiveConfig } from '../../openclaw/config/live.ts';
import { profileOf } from '../../openclaw/config/profile.ts';
import { refuseIfReadOnly } from '../../openclaw/config/read-only.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { matches, startsWith, type Json, type Path } from '../../openclaw/config/tree.ts';
import { openBaseline } from './baseline.ts';
import { describeChanges, dotted, exposedFiles, fileChanges, type Change } from './changes.ts';
import { conversionsOf, converted, type Conversion } from './conversion.ts';
import { diff, editsToward, type Difference } from './diff.ts';
import type { History, Version } from './history.ts';
import { replaceConfig } from './writer.ts';

export interface DriftState {
  state: 'clean' | 'changed' | 'invalid' | 'missing';
  /** Of the files as they were compared. A command names it, and is refused if they have moved on. */
  revision: string;
  changes: Change[];
  /** May be more than are listed. */
  count: number;
  problem: string | null;
  conversions: Conversion[];
}

export interface Drift {
  state: Watched<DriftState>;
  editor: ConfigEditor;
  /** The config as the person last accepted it. */
  reviewed(): Json;
  /** With no paths, everything. A path covers what is below it. */
  accept(revision: string, paths?: string[]): Promise<void>;
  revert(revision: string, paths?: string[]): Promise<void>;
  /** What restoring a version would change. */
  compare(id: string): Promise<Change[]>;
  /** It becomes the baseline only if the person has `reviewed` it: running well is not being accepted. */
  restore(revision: string, id: string, reviewed?: boolean): Promise<void>;
  convert(revision: string, encoding: string): Promise<void>;
}

/** A channel's own token refresh. */
const ROUTINE = 'channels.multi-openim.accounts.*.token'.split('.');
const isRoutine = ({ path, before, after }: Difference): boolean =>
  matches(ROUTINE, path) &&
  typeof before === 'string' &&
  !before.startsWith('$') &&
  /^[\w-]+\.[\w-]+\.[\w-]*$/.test(String(after));

export function createDrift(context: Context, live: LiveConfig, history: History): Drift {
  const { redact } = context.redactor;
  const baseline = openBaseline(context, history);
  const state = observable<DriftState>({
    state: 'clean',
    revision: '',
    changes: [],
    count: 0,
    problem: null,
    conversions: [],
  });
  const line = queue();
  const guard = (): void => refuseIfReadOnly(context.env, profileOf(context.env), live.reload());
  /** Where OpenClaw is writing on our behalf right now. */
  const expected = new Set<Path[]>();
  const isExpected = ({ path }: Difference): boolean =>
    [...expected].flat().some((prefix) => startsWith(path, prefix));

  function absorb(config: Config, differences: Difference[], reason: Version['reason']): void {
    const from = baseline.view(config)?.value;
    try {
      if (differences.length) baseline.amend(editsToward(from, config.value, differences), reason);
    } catch {
      // Too many to take apart from the rest, so they show as changes.
    }
  }

  function evaluate(): void {
    const config = live.get();
    if (config.value && !baseline.view(config)) baseline.take(config, 'found');
    const accepted = baseline.view(config);
    const all = accepted && config.value ? diff(accepted.value, config.value) : [];
    const routine = all.filter(isRoutine);
    const pending = all.filter((difference) => !isRoutine(difference) && !isExpected(difference));
    const ofFiles = accepted ? fileChanges(accepted.value, accepted.modes, config) : [];
    const count = ofFiles.length + pending.length;
    const { problem } = config;
    state.set({
      state: problem ? (problem.kind === 'missing' ? 'missing' : 'invalid') : count ? 'changed' : 'clean',
      revision: config.revision,
      changes: [...ofFiles, ...describeChanges(pending, config.value ?? {}, redact)],
      count,
      problem: problem?.message ?? null,
      conversions: conversionsOf(config, redact),
    });
    if (problem) return;
    const reason = routine.length ? 'refresh' : expected.size ? 'clawtray' : 'changed';
    // With the meaning unchanged the baseline follows the bytes, so a later revert keeps new comments.
    if (!count && all.length === routine.length) return baseline.take(config, reason);
    // Amending a baseline whose bytes are not loaded yet would lose them.
    if (baseline.hasBytes()) absorb(config, routine, 'refresh');
    history.keep(config, count ? 'changed' : reason);
  }

  function chosen(before: Json, config: Config, paths: string[]): Difference[] {
    const all = diff(before, config.value);
    const covers = (name: string, difference: Difference): boolean =>
      `${dotted(difference, redact)}.`.startsWith(`${name}.`);
    const unknown = paths.find(
      (name) => name !== '@file.mode' && !all.some((difference) => covers(name, difference)),
    );
    if (unknown)
      throw new Error(
        t('There is no change at {path} that can be kept or reverted separately. See “clawtray drift”.', {
          path: unknown,
        }),
      );
    return all.filter((difference) => paths.some((name) => covers(name, difference)));
  }

  async function replace(seen: Config, next: Config['files'], written = (): void => {}): Promise<void> {
    guard();
    const kept = await replaceConfig(live, history, seen, next, written);
    evaluate();
    if (!kept)
      context.alerts.warn(
        t('With no keychain, the config that was just replaced is kept only until Clawtray quits.'),
      );
  }

  /** Going back never changes a file's mode, except to undo its being opened to others. */
  function withModes(files: Config['files'], current: Config, closeExposed: boolean): Config['files'] {
    const modes = baseline.view(current)?.modes ?? {};
    const exposed = closeExposed ? exposedFiles(modes, current) : [];
    const modeOf = (path: string): number | undefined =>
      exposed.includes(path) ? modes[path] : current.files.get(path)?.mode;
    return new Map(
      [...files].map(([path, file]) => [path, file && { ...file, mode: modeOf(path) ?? file.mode }]),
    );
  }

  function write(edits: Edit[]): Promise<void> {
    const seen = live.reload();
    return replace(seen, withEdits(seen, edits).files);
  }

  async function during<T>(paths: Path[], task: () => Promise<T>): Promise<T> {
    guard();
    await baseline.exact().catch(() => {});
    const before = live.reload();
    if (before.value) history.keep(before, 'replaced');
    await history.flush();
    expected.add(paths);
    try {
      return await task();
    } finally {
      const after = live.reload();
      const written = before.value && after.value ? diff(before.value, after.value) : [];
      absorb(
        after,
        written.filter(({ path }) => paths.some((prefix) => startsWith(path, prefix))),
        'clawtray',
      );
      expected.delete(paths);
      evaluate();
    }
  }

  live.watch(evaluate);
  evaluate();
  // Until the bytes are loaded, the comparison is with the sealed copy.
  const loadExact = (): void => void baseline.exact().then(evaluate, () => {});
  context.keychain.state.watch(({ status }) => status === 'ready' && loadExact());
  loadExact();

  return {
    state,
    reviewed: () => (state.get().count && baseline.view(live.get())?.value) || live.value(),
    editor: {
      refuseIfReadOnly: guard,
      during,
      // What it undoes may be in the baseline already, so it counts as a write of its own.
      replace: ({ files }) =>
        during([...expected].flat(), () =>
          line(() => replace(live.reload(), withModes(files, live.get(), false))),
        ),
      set: (edits) =>
        during(
          edits.map(([path]) => path),
          () => line(() => write(edits)),
        ),
    },
    accept: (revision, paths = []) =>
      line(async () => {
        await baseline.exact().catch(() => {});
        const config = refuseIfStale(live, revision);
        if (config.problem) throw new Error(config.problem.message);
        const before = baseline.view(config)!.value;
        if (!paths.length) baseline.take(config, 'changed');
        else {
          const edits = editsToward(before, config.value, chosen(before, config, paths));
          baseline.amend(edits, 'clawtray', paths.includes('@file.mode') ? config : undefined);
        }
        evaluate();
      }),
    revert: (revision, paths = []) =>
      line(async () => {
        const accepted = await baseline.exact();
        const config = refuseIfStale(live, revision);
        if (!paths.length || (config.problem && paths.includes('@file')))
          return replace(config, withModes(accepted.files, config, true));
        if (config.problem) throw new Error(config.problem.message);
        const edits = editsToward(config.value, accepted.value, chosen(accepted.value!, config, paths));
        await replace(
          config,
          withModes(withEdits(config, edits).files, config, paths.includes('@file.mode')),
        );
      }),
    async compare(id) {
      const { value, problem } = await history.load(id);
      if (problem) throw new Error(problem.message);
      return describeChanges(diff(live.get().value ?? {}, value), value!, redact);
    },
    restore: (revision, id, reviewed) =>
      line(async () => {
        const version = await history.load(id);
        const config = refuseIfStale(live, revision);
        await replace(
          config,
          withModes(version.files, config, false),
          () => reviewed && version.value && baseline.take(version, 'clawtray'),
        );
      }),
    convert: (revision, encoding) =>
      line(() => {
        const config = refuseIfStale(live, revision);
        return replace(config, converted(config, encoding));
      }),
  };
}
