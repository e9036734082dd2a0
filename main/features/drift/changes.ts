// Turns differences into changes that a person can read, with secrets masked.
import { randomBytes } from 'node:crypto';
import { t } from '../../../common/i18n.ts';
import { clip } from '../../../common/text.ts';
import { sha256 } from '../../base/files.ts';
import type { Tree } from '../../base/json.ts';
import type { Difference } from './diff.ts';
import { canRevert, isOfDotEnv } from './dot-env.ts';
import type { Masker } from './mask.ts';
import { namingOf, type Naming } from './naming.ts';
import { needsRestart } from './restart.ts';
import { rankOf, rate, type Rating } from './risk/rate.ts';
import type { Severity } from './risk/rules.ts';
import { sentenceOf, sentenceOfVariable } from './sentences.ts';
import { valuesOf, type Values } from './values.ts';
import { usesOf } from './variable-uses.ts';

/** What OpenClaw has to say about a change. It comes later, if at all. */
export interface Annotation {
  label: string | null;
  help: string | null;
  /** Who made it, by OpenClaw's journal. */
  by: { source: string; at: string } | null;
  /** What its audit finds now and did not before. */
  finding: { checkId: string; severity: Severity; title: string; detail: string } | null;
}

export const NO_ANNOTATION: Annotation = { label: null, help: null, by: null, finding: null };

/** A change as it is shown. Its values are masked. */
export interface Change extends Values, Annotation {
  /** Tells it from another whose path reads the same. */
  id: string;
  /** Dotted. Changes to the file as a whole begin with `@file`, and those to `.env` with `@env`. */
  path: string;
  sentence: string;
  severity: Severity;
  restart: boolean;
  revertible: boolean;
}

/** A difference that is listed, with all that is needed to word it. It never leaves this feature. */
export interface Row {
  difference: Difference;
  /** Masked. */
  keys: string[];
  naming: Naming;
  values: Values;
  rating: Rating;
  revertible: boolean;
}

const MOST_SHOWN = 300;

/** An id is shown, and must not help to guess a secret. */
const salt = randomBytes(16).toString('hex');

/** Of the place and its new value, so that it stops working once that has moved on. */
export const idOf = ({ path, after }: Difference): string =>
  `@${sha256(JSON.stringify([salt, path, after])).slice(0, 12)}`;

export const worstFirst = <T>(all: T[], ratingOf: (one: T) => Rating): T[] =>
  all.toSorted((a, b) => rankOf(ratingOf(b)) - rankOf(ratingOf(a)));

const MOST_VARIABLES_FOLLOWED = 20;

/** The riskiest first, and no more than `MOST_SHOWN`. `dotEnv` has today's values of the variables among them. */
export function rowsOf(
  differences: Difference[],
  before: Tree,
  after: Tree,
  masker: Masker,
  dotEnv: Record<string, string> = {},
): Row[] {
  const rated = rate(differences, before, after).map((rating, at) => ({
    difference: differences[at]!,
    rating,
  }));
  const variables = rated.filter(
    ({ difference }) => isOfDotEnv(difference) && Object.hasOwn(dotEnv, difference.path[1]!),
  );
  const text = variables.length ? JSON.stringify(after) : '';
  for (const row of variables
    .filter(({ difference }) => text.includes(`\${${difference.path[1]}}`))
    .slice(0, MOST_VARIABLES_FOLLOWED)) {
    const name = row.difference.path[1]!;
    const [use] = worstFirst(usesOf(name, dotEnv[name]!, after), (one) => one);
    if (!use || rankOf(use) < rankOf(row.rating)) continue;
    const sets = t('It sets {path}.', { path: clip(masker.path(use.path).join('.'), 100) });
    row.rating = { severity: use.severity, why: use.why ? `${sets} ${use.why}` : sets };
  }
  return worstFirst(rated, ({ rating }) => rating)
    .slice(0, MOST_SHOWN)
    .map(({ difference, rating }) => ({
      difference,
      rating,
      keys: masker.path(difference.path),
      naming: namingOf(difference, before, after, masker),
      values: valuesOf(difference, masker),
      revertible: canRevert(difference),
    }));
}

/** A finding is a floor: it raises our rating and words it, and never lowers it. */
export function changeOf(
  { difference, keys, naming, values, rating, revertible }: Row,
  annotation = NO_ANNOTATION,
): Change {
  const { finding, label } = annotation;
  const final =
    finding && rankOf(finding) >= rankOf(rating)
      ? { severity: finding.severity, why: finding.title.replace(/\.?$/, '.') }
      : rating;
  return {
    id: idOf(difference),
    path: keys.join('.'),
    ...values,
    sentence: isOfDotEnv(difference)
      ? sentenceOfVariable(keys[1]!, values, final)
      : sentenceOf(keys, naming, values, final, label),
    severity: final.severity,
    restart: needsRestart(difference.path),
    revertible,
    ...annotation,
  };
}
