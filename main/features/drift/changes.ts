// Turns differences into changes that a person can read, with secrets masked.
import { t } from '../../../common/i18n.ts';
import { clip, visible } from '../../../common/text.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { refOf } from '../../openclaw/config/secret-keys.ts';
import { matches, sameJson, valueAt, type Json, type Tree } from '../../openclaw/config/tree.ts';
import { keysOf, type Difference } from './diff.ts';
import { masked } from './mask.ts';
import { needsRestart } from './restart.ts';
import { RULES, type Severity } from './rules.ts';

/** A change as it is shown. Its values are masked. */
export interface Change {
  /** Dotted. Changes to the file as a whole begin with `@file`. */
  path: string;
  before: string | null;
  after: string | null;
  sentence: string;
  severity: Severity;
  restart: boolean;
}

const MOST_SHOWN = 300;

const SEVERITIES: Severity[] = ['critical', 'warning', 'info'];
const COMPILED = RULES.map((rule) => ({ ...rule, patterns: rule.paths.map((path) => path.split('.')) }));

/** The place in the table of the first rule that fits it, or anything inside it. */
function firstRule(difference: Difference, config: Tree): number {
  const { path, before, after } = difference;
  const own = COMPILED.findIndex(
    ({ patterns, when }) => patterns.some((pattern) => matches(pattern, path)) && when(difference, config),
  );
  let first = own === -1 ? Infinity : own;
  // A list, or an object that replaced something else, can hold what a rule looks for.
  for (const key of refOf(before) || refOf(after) ? [] : keysOf(before, after)) {
    const inner = { path: [...path, key], before: valueAt(before, [key]), after: valueAt(after, [key]) };
    if (!sameJson(inner.before, inner.after)) {
      const found = firstRule(inner, config);
      if (COMPILED[found]?.severity === 'critical') first = Math.min(first, found);
    }
  }
  return first;
}

export const dotted = ({ path }: Pick<Difference, 'path'>, redact: (text: string) => string): string =>
  visible(redact(path.join('.')));

/** The riskiest first, and no more than `MOST_SHOWN`. */
export function describeChanges(
  differences: Difference[],
  config: Tree,
  redact: (text: string) => string,
): Change[] {
  const judged = differences.map((difference) => ({
    difference,
    rule: COMPILED[firstRule(difference, config)],
  }));
  const bySeverity = SEVERITIES.flatMap((severity) =>
    judged.filter(({ rule }) => (rule?.severity ?? 'info') === severity),
  );
  return bySeverity.slice(0, MOST_SHOWN).map(({ difference, rule }) => {
    const { path, before, after } = difference;
    const show = (value: Json | undefined): string | null =>
      value === undefined ? null : visible(clip(JSON.stringify(masked(value, path, redact)), 2000));
    return {
      path: dotted(difference, redact),
      before: show(before),
      after: show(after),
      sentence:
        rule?.says() ??
        (before === undefined ? t('This setting was added.') : t('This setting was changed.')),
      severity: rule?.severity ?? 'info',
      restart: needsRestart(path),
    };
  });
}

const READABLE_BY_OTHERS = 0o066;

export const exposedFiles = (modes: Record<string, number>, { files }: Config): string[] =>
  [...files]
    .filter(([path, file]) => file && file.mode & READABLE_BY_OTHERS & ~(modes[path] ?? 0o666))
    .map(([path]) => path);

/** What happened to the files, as opposed to the settings in them. */
export function fileChanges(before: Tree, modes: Record<string, number>, config: Config): Change[] {
  const change = (
    path: string,
    sentence: string,
    from: string | null = null,
    to: string | null = null,
  ): Change => ({
    path,
    before: from,
    after: to,
    sentence,
    severity: 'critical',
    restart: false,
  });
  if (config.problem) return [change('@file', config.problem.message)];
  const changes = exposedFiles(modes, config)
    .slice(0, 1)
    .map((file) =>
      change(
        '@file.mode',
        t('Other users of this computer can now read or write {file}.', { file }),
        modes[file]!.toString(8),
        config.files.get(file)!.mode.toString(8),
      ),
    );
  // By settings, not bytes: OpenClaw strips comments whenever it writes.
  const [was, is] = [before, config.value!].map(({ meta: _stamps, ...settings }) =>
    countSettings(settings),
  ) as [number, number];
  if (was >= 6 && is <= was / 2)
    changes.push(
      change('@file.size', t('The config lost half of its settings or more.'), String(was), String(is)),
    );
  return changes;
}

const countSettings = (value: Json): number =>
  typeof value === 'object' && value && !Array.isArray(value)
    ? Object.values(value).reduce<number>((sum, child) => sum + countSettings(child), 0)
    : 1;
