// Rates each difference between two configs, by the rules and by the hazards that the change brings about.
import { t } from '../../../../common/i18n.ts';
import { isTree, keysOf, sameJson, startsWith, valueAt, type Json, type Tree } from '../../../base/json.ts';
import { movesBetween } from '../../../openclaw/config/moved-settings.ts';
import { refOf } from '../../../openclaw/config/secret-keys.ts';
import { diff, type Difference } from '../diff.ts';
import { compareLists } from '../lists.ts';
import type { Seen } from './directions.ts';
import { rateEntry } from './entries.ts';
import { newHazards } from './hazards.ts';
import { inherited, itemsOf, places, spell } from './places.ts';
import { FIRST_RULES, RULES, type Rule, type Severity } from './rules.ts';

export interface Rating {
  severity: Severity;
  /** Absent where there is nothing to say but what changed. */
  why?: string;
}

const SEVERITIES: Severity[] = ['info', 'warning', 'critical'];
export const rankOf = ({ severity }: Rating): number => SEVERITIES.indexOf(severity);
const worst = (ratings: Rating[]): Rating =>
  ratings.reduce((a, b) => (rankOf(b) > rankOf(a) ? b : a), { severity: 'info' });

const compiled = new Map<Rule, RegExp>();

function byRules(rules: Rule[], seen: Seen): Rating | undefined {
  const place = spell(seen.path);
  for (const rule of rules) {
    if (!compiled.has(rule)) compiled.set(rule, places(rule.paths));
    const direction = compiled.get(rule)!.test(place) && rule.direction(seen);
    if (direction === 'looser') return { severity: rule.severity, why: rule.says?.() };
    if (direction) return { severity: direction === 'calm' ? 'info' : 'warning' };
  }
  return undefined;
}

/** Whatever no rule knows may govern access. */
const UNKNOWN: Rating = { severity: 'warning' };
/** Lists in which the first entry that fits decides, so that a removal or a new order can open something. */
const ROUTING = places('bindings **.rules agents.list');

/** What a list of sections, or a section that replaced something else, holds. */
function partsOf({ path, before, after }: Difference): Difference[] {
  if (refOf(before) || refOf(after)) return [];
  if (![before, after].some(Array.isArray))
    return keysOf(before, after).flatMap((key) =>
      diff(valueAt(before, [key]), valueAt(after, [key]), [...path, key]),
    );
  const [was, is] = [itemsOf(before), itemsOf(after)];
  const { added, edited } = compareLists(was, is);
  return [
    ...added.map((at): [Json | undefined, number] => [undefined, at]),
    ...edited.map(([from, at]): [Json | undefined, number] => [was[from], at]),
  ].flatMap(([old, at]) => (isTree(is[at]) ? diff(old, is[at], [...path, String(at)]) : []));
}

function rateOne(difference: Difference, configs: Seen['configs'], isPart = false): Rating {
  const { path, before, after } = difference;
  const seen: Seen = {
    ...difference,
    was: before ?? inherited(configs.before, path),
    is: after ?? inherited(configs.after, path),
    configs,
  };
  const first = byRules(FIRST_RULES, seen);
  if (first) return first;
  const entry = isPart ? undefined : rateEntry(seen);
  if (entry && !entry.atLeast) return entry;

  const parts = partsOf(difference).map((part) => rateOne(part, configs, true));
  const holdsSections = [before, after].some((side) =>
    itemsOf(side).some((item) => isTree(item) && !refOf(item)),
  );
  const isEmpty = [before, after].every((side) => side === undefined || sameJson(side, {}));
  const ruled = byRules(RULES, seen);
  const isJudged = isEmpty || (holdsSections && !ROUTING.test(spell(path)));
  const own = worst([ruled ?? (isJudged ? { severity: 'info' } : UNKNOWN), ...parts]);
  if (!entry || (entry.atLeast === 'unless calm' && ruled?.severity === 'info')) return own;
  return own.why && rankOf(own) >= rankOf(entry) ? own : worst([entry, own]);
}

/** The first group that has any: the changes that something new is most likely due to. */
export const likeliest = <T>(...groups: T[][]): T[] => groups.find((group) => group.length) ?? [];

/** One rating for each difference, in their order. */
export function rate(differences: Difference[], before: Tree, after: Tree): Rating[] {
  const { places: moves, moved } = movesBetween(before, after);
  const isOfMove = ({ path }: Difference): boolean => moves.some((place) => startsWith(path, place));
  /** What changed in a section besides its place. */
  function rateMove(): Rating {
    const changes = diff(moved, after).filter(isOfMove);
    const rating = worst(changes.map((change) => rateOne(change, { before: moved, after })));
    return rating.severity === 'info'
      ? { ...rating, why: t('OpenClaw has moved this setting to another part of the config.') }
      : rating;
  }
  const ratings = differences.map((difference) =>
    isOfMove(difference) ? rateMove() : rateOne(difference, { before, after }),
  );
  const all = [...ratings.keys()];
  const risky = all.filter((at) => ratings[at]!.severity !== 'info');
  for (const { causes, says } of differences.length ? newHazards(before, after) : []) {
    const related = all.filter((at) => causes.test(spell(differences[at]!.path)));
    const riskyRelated = related.filter((at) => ratings[at]!.severity !== 'info');
    for (const at of likeliest(riskyRelated, related, risky, all))
      if (ratings[at]!.severity !== 'critical') ratings[at] = { severity: 'critical', why: says() };
  }
  return ratings;
}
