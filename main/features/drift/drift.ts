// Compares the config with its baseline. Every write of Clawtray's own passes through here.
import { attempt, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { sleep } from '../../../common/tasks.ts';
import type { Turn } from '../../../common/turn.ts';
import { sha256 } from '../../base/files.ts';
import { matches, startsWith, type Json, type Path, type Tree } from '../../base/json.ts';
import { refuseIfStale, withCommentsBack, withEdits, type ConfigEditor } from '../../openclaw/config/edit.ts';
import { managedError, refuseIfReadOnly, whyReadOnly } from '../../openclaw/config/read-only.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { isOnRequest } from './authorship.ts';
import { openBaseline } from './baseline.ts';
import { editsInWords } from './by-hand.ts';
import { changeOf, rowsOf, type Change, type Row } from './changes.ts';
import { conversionsOf, converted, type Conversion } from './conversion.ts';
import { decisionsOf, type Decisions } from './decisions.ts';
import { diff, editsToward, type Difference } from './diff.ts';
import { isOfDotEnv, variableDifferences } from './dot-env.ts';
import { fileChanges, withModes } from './file-changes.ts';
import type { History, Version } from './history.ts';
import type { DriftDeps } from './index.ts';
import { createMasker, type Masker } from './mask.ts';
import { versionChecker } from './version-check.ts';
import { copyBeside, replaceConfig } from './writer.ts';

export interface DriftState {
  state: 'clean' | 'changed' | 'invalid' | 'missing';
  /** Of the files as they were compared. A command names it, and is refused if they have moved on. */
  revision: string;
  /** Their id in the history. */
  version?: string;
  changes: Change[];
  /** May be more than are listed. */
  count: number;
  problem: string | null;
  conversions: Conversion[];
  /** Why the changes cannot be reverted from here, if the config is someone else's to write. */
  readOnly: string | null;
  /** The accepted version is still being opened, so what it held is not yet known in full. */
  opening: boolean;
  /** Passwords in `.env` cannot be compared until the keychain is unlocked. */
  isPartial?: boolean;
}

/** What the listed changes were made from. */
export interface Pending {
  rows: Row[];
  accepted: Tree;
  acceptedAt: number;
  current: Tree;
}

export interface Drift extends Decisions {
  state: Watched<DriftState>;
  editor: ConfigEditor;
  /** The config as the person last accepted it. */
  reviewed(): Json;
  pending(): Pending;
  /** Resolves once `opening` is over. */
  opened: Promise<void>;
  /** What restoring a version would change. */
  compare(id: string, word?: (rows: Row[]) => Promise<Change[]>): Promise<Change[]>;
  /** Resolves to why a version cannot be restored, if it cannot. */
  check(id: string): Promise<string | null>;
  /** Writes a version's files beside the config's, for mending by hand. Resolves to their paths. */
  copy(turn: Turn, id: string): Promise<string[]>;
  /** It becomes the baseline only if the person has `reviewed` it: running well is not being accepted. */
  restore(turn: Turn, revision: string, id: string, reviewed?: boolean): Promise<void>;
  convert(turn: Turn, revision: string, encoding: string): Promise<void>;
  /** The changes from one config to another, as they would be shown. */
  preview(before: Tree, after: Tree): Change[];
}

/** A channel's own token refresh. */
const ROUTINE = 'channels.multi-openim.accounts.*.token'.split('.');
const isRoutine = ({ path, before, after }: Difference): boolean =>
  matches(ROUTINE, path) &&
  typeof before === 'string' &&
  !before.startsWith('$') &&
  /^[\w-]+\.[\w-]+\.[\w-]*$/.test(String(after));

/** A keychain that takes longer is not waited for. */
const OPENING_MS = 2000;

export function createDrift(deps: DriftDeps, history: History): Drift {
  const { env, profile, config: live } = deps;
  const { redact } = deps.redactor;
  const baseline = openBaseline(deps, history);
  const state = observable<DriftState>({
    state: 'clean',
    revision: '',
    changes: [],
    count: 0,
    problem: null,
    conversions: [],
    readOnly: null,
    opening: true,
  });
  const masker = (): Masker => createMasker(redact, live.marks());
  let pending: Pending = { rows: [], accepted: {}, acceptedAt: 0, current: {} };
  let unreviewed: Difference[] = [];
  let opening = true;
  const { frozen } = deps.lock;
  const guard = (...byHand: string[]): void => refuseIfReadOnly(env, profile, live.reload(), ...byHand);
  /** Where OpenClaw is writing on our behalf right now. */
  const expected = new Set<Path[]>();
  const isExpected = ({ path }: Difference): boolean =>
    [...expected].flat().some((prefix) => startsWith(path, prefix));

  function absorb(config: Config, differences: Difference[], reason: Version['reason']): void {
    const from = baseline.view(config)?.value;
    // If they are too many to take apart from the rest, they show as changes.
    if (differences.length)
      attempt(() => baseline.amend(editsToward(from, config.value, differences), reason));
  }

  const check = versionChecker(deps, history);
  let latest = live.get();
  let isWriting = false;

  /** Who saved a version is settled once, as it appears. */
  function keepIfNew(config: Config, isRefresh = false): void {
    const before = latest;
    latest = config;
    if (config.revision === before.revision || !config.value) return;
    const isOurs = isWriting || frozen.get() || isOnRequest(before, config, [...expected]);
    history.keep(config, isOurs ? 'clawtray' : isRefresh ? 'refresh' : 'changed', true);
  }

  function evaluate(): void {
    const config = live.get();
    // What changes meanwhile is one drift, afterwards.
    if (frozen.get()) return keepIfNew(config);
    if (config.value && !baseline.view(config)) {
      latest = config;
      baseline.take(config, 'found');
    }
    const accepted = baseline.view(config);
    const all = accepted && config.value ? diff(accepted.value, config.value) : [];
    const routine = all.filter(isRoutine);
    const ofSettings = all.filter((difference) => !isRoutine(difference) && !isExpected(difference));
    const ofFiles = accepted ? fileChanges(accepted.value, accepted.modes, config) : [];
    const isRefresh = routine.length > 0 && !ofFiles.length && !ofSettings.length;
    keepIfNew(config, isRefresh);
    const variables = baseline.variables(live.dotEnv.get());
    unreviewed = [...ofSettings, ...variableDifferences(variables.accepted, variables.current)];
    const [from, current] = [accepted?.value ?? {}, config.value ?? accepted?.value ?? {}];
    const { versions, pins } = history.state.get();
    const acceptedAt = versions.find(({ id }) => id === pins.baseline)?.at ?? 0;
    const rows = rowsOf(unreviewed, from, current, masker(), live.dotEnv.get());
    pending = { rows, accepted: from, acceptedAt, current };
    if (!baseline.canRestore())
      for (const change of [...ofFiles, ...rows.filter((row) => !isOfDotEnv(row.difference))])
        change.revertible = false;
    const count = ofFiles.length + unreviewed.length;
    const { problem } = config;
    const conversions = conversionsOf(config, redact);
    const encodings = conversions.map(({ encoding }) => encoding).join(', ');
    const ofVariables = Object.keys(variables.current).length
      ? `.${sha256(JSON.stringify(variables.current)).slice(0, 8)}`
      : '';
    state.set({
      state: problem ? (problem.kind === 'missing' ? 'missing' : 'invalid') : count ? 'changed' : 'clean',
      revision: config.revision + ofVariables,
      version: history.idOf(config),
      changes: [...ofFiles, ...rows.map((row) => changeOf(row))],
      count,
      problem: problem
        ? [
            problem.message,
            encodings && t('The file could be in any of these encodings: {encodings}.', { encodings }),
          ]
            .join(' ')
            .trim()
        : null,
      conversions,
      readOnly: count ? whyReadOnly(env, profile, config) : null,
      isPartial: variables.isPartial,
      opening: opening && Boolean(accepted) && !baseline.hasBytes(),
    });
    if (problem) return;
    const reason = isRefresh ? 'refresh' : 'changed';
    // With the meaning unchanged the baseline follows the bytes, so a later revert keeps new comments.
    if (!ofFiles.length && all.length === routine.length) return baseline.take(config, reason);
    // Amending a baseline whose bytes are not loaded yet would lose them.
    if (baseline.hasBytes()) absorb(config, routine, 'refresh');
    history.keep(config, reason);
  }

  async function replace(
    turn: Turn,
    seen: Config,
    next: Config['files'],
    written = (): void => {},
  ): Promise<void> {
    guard();
    const reason = whyReadOnly(env, profile, seen, [...next.keys()]);
    if (reason) throw managedError(reason);
    await replaceConfig(turn, live, history, seen, next, () => {
      written();
      isWriting = true;
      try {
        return live.reload();
      } finally {
        isWriting = false;
      }
    });
    evaluate();
  }

  /** What `.env` holds has no bearing on a write to the config alone. */
  const configAt = (revision: string): Config => refuseIfStale(live, revision.split('.')[0]!);

  async function putCommentsBack(turn: Turn, before: Config): Promise<void> {
    const now = live.reload();
    const files = withCommentsBack(before, now);
    if (files.size) await replace(turn, now, files);
  }

  async function during<T>(turn: Turn, paths: Path[], task: () => Promise<T>): Promise<T> {
    turn.require('config');
    guard();
    await baseline.exact().catch(() => {});
    const before = live.reload();
    if (before.value) history.keep(before, 'replaced');
    await history.flush();
    expected.add(paths);
    try {
      return await task();
    } finally {
      await putCommentsBack(turn, before).catch((error) => deps.alerts.warn(messageOf(error)));
      const after = live.reload();
      const written = before.value && after.value ? diff(before.value, after.value) : [];
      const ours = written.filter(({ path }) => paths.some((prefix) => startsWith(path, prefix)));
      absorb(after, ours, 'clawtray');
      expected.delete(paths);
      evaluate();
    }
  }

  live.watch(evaluate);
  frozen.watch(() => (live.reload(), evaluate()));
  live.dotEnv.watch(() => (evaluate(), loadExact()));
  evaluate();
  // Until the bytes are loaded, the comparison is with the sealed copy.
  const loadExact = (): Promise<void> =>
    Promise.allSettled([baseline.exact(), baseline.unlockVariables(live.dotEnv.get())]).then(evaluate);
  deps.keychain.state.watch(({ status }) => status === 'ready' && loadExact());
  const opened = Promise.race([loadExact(), sleep(OPENING_MS)]).then(() => {
    opening = false;
    state.patch({ opening });
  });

  return {
    state,
    reviewed: () => (state.get().count && baseline.view(live.get())?.value) || live.value(),
    editor: {
      refuseIfReadOnly: guard,
      during,
      // What it undoes may be in the baseline already, so it counts as a write of its own.
      replace: (turn, { files }) =>
        during(turn, [...expected].flat(), () => replace(turn, live.reload(), withModes(files, live.get()))),
      async set(turn, edits) {
        guard(...editsInWords(live.value(), edits, masker()));
        const paths = edits.map(([path]) => path);
        await during(turn, paths, () => replace(turn, live.reload(), withEdits(live.get(), edits).files));
      },
    },
    pending: () => pending,
    opened,
    preview: (before, after) =>
      rowsOf(diff(before, after), before, after, masker()).map((row) => changeOf(row)),
    ...decisionsOf(deps, {
      state,
      baseline,
      masker,
      unreviewed: () => unreviewed,
      replace,
      evaluate,
      // Only one that is marked is worth the wait: a Revert may be urgent.
      whyNot: async (next) =>
        history.faultOf(history.state.get().pins.baseline) === 'rejected' ? check(next) : null,
    }),
    check: async (id) => check(await history.load(id), id),
    async copy(turn, id) {
      guard();
      return copyBeside(turn, await history.load(id), live.get(), id);
    },
    async compare(id, word) {
      const { value, problem } = await history.load(id);
      if (problem) throw new Error(problem.message);
      const current = live.get().value ?? {};
      const rows = rowsOf(diff(current, value), current, value!, masker());
      return word?.(rows) ?? rows.map((row) => changeOf(row));
    },
    async restore(turn, revision, id, reviewed) {
      const version = await history.load(id);
      guard();
      const refusal = await check(version, id);
      if (refusal) throw new Error(`${refusal}\n${t('Nothing was changed.')}`);
      const config = configAt(revision);
      const accept = (): unknown => reviewed && baseline.take(version, 'clawtray');
      await replace(turn, config, withModes(version.files, config), accept);
    },
    async convert(turn, revision, encoding) {
      const config = configAt(revision);
      await replace(turn, config, converted(config, encoding));
    },
  };
}
