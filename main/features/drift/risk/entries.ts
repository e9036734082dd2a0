// Whole entries that come and go: a channel, a group, an agent, a server. Their settings go with them.
import { t } from '../../../../common/i18n.ts';
import { entriesOf, get, valueAt, type Json, type Path } from '../../../base/json.ts';
import type { Seen } from './directions.ts';
import { ROOMS, effective, places, spell } from './places.ts';
import type { Rating } from './rate.ts';

const ROOM = places(`channels.*.**.${ROOMS}.*`);
const ACCOUNT = places('channels.* channels.*.accounts|peers.*');
const AGENT = places('agents.entries.*');
/** These may be on unless their entry says otherwise. */
const BUNDLED = places('plugins|skills.entries.* hooks.internal.entries.*');
const OTHER = places(
  'hooks **.mcp.servers.* models|secrets.providers.* browser|auth|cloudWorkers.profiles.* accessGroups.* gateway.auth.trustedProxy',
);

const isOff = (entry: Json | undefined): boolean =>
  get(entry, 'enabled') === false || get(entry, 'allow') === false;
const fits = (pattern: RegExp, path: Path): boolean => pattern.test(spell(path)) && path[1] !== 'defaults';

/** `atLeast` leaves the setting to be judged by itself as well. */
export interface EntryRating extends Rating {
  atLeast?: 'always' | 'unless calm';
}

const CALM: EntryRating = { severity: 'info' };

function ofRemoval(entry: Path, { configs }: Seen): EntryRating | undefined {
  const wasOff = isOff(valueAt(configs.before, entry));
  if (fits(BUNDLED, entry) && wasOff)
    return { severity: 'warning', why: t('This was turned off, and may now be on.') };
  if (fits(AGENT, entry))
    return { severity: 'warning', why: t('This agent was removed, so another one may get its messages.') };
  if (fits(ROOM, entry)) {
    const others = entriesOf(valueAt(configs.after, entry.slice(0, -1))).map(([name]) => name);
    if (!others.length)
      return {
        severity: 'warning',
        why: t('The list of groups is now empty, which can let every group in.'),
      };
    const isOpen =
      others.includes('*') || effective(configs.after, [...entry.slice(0, -2), 'groupPolicy']) === 'open';
    return isOpen ? undefined : CALM;
  }
  return [ACCOUNT, BUNDLED, OTHER].some((pattern) => fits(pattern, entry)) ? CALM : undefined;
}

function ofAddition(entry: Path, { path, after, configs }: Seen): EntryRating | undefined {
  const [isRoom, isAccount] = [fits(ROOM, entry), fits(ACCOUNT, entry)];
  if (isOff(valueAt(configs.after, entry)) && (isRoom || fits(BUNDLED, entry))) return CALM;
  if (isAccount && !isOff(valueAt(configs.after, entry)))
    return {
      severity: 'warning',
      why: t('This is a new way to reach your assistant.'),
      atLeast: 'unless calm',
    };
  if (fits(AGENT, entry))
    return { severity: 'warning', why: t('This agent is new.'), atLeast: 'unless calm' };
  if (!isRoom) return undefined;
  const listed = entriesOf(valueAt(configs.before, entry.slice(0, -1))).map(([name]) => name);
  if (listed.includes('*')) return undefined;
  if (entry.at(-1) !== '*')
    return { severity: 'warning', why: t('This group can now talk to your assistant.'), atLeast: 'always' };
  // With no list at all, some channels let every group in already, and then this only adds a condition.
  const addsCondition =
    !listed.length && (path.includes('deny') || (path.at(-1) === 'requireMention' && after === true));
  return {
    severity: addsCondition ? 'warning' : 'critical',
    why: t('“*” lets every group in.'),
    atLeast: 'always',
  };
}

/** What follows from the outermost entry around the change that is new or gone, if there is one. */
export function rateEntry(seen: Seen): EntryRating | undefined {
  const { path, before, after, configs } = seen;
  if (before !== undefined && after !== undefined) return undefined;
  const [lacking, rate] = before === undefined ? [configs.before, ofAddition] : [configs.after, ofRemoval];
  for (let length = 1; length <= path.length; length++) {
    const entry = path.slice(0, length);
    const isWhole = length < path.length || JSON.stringify(before ?? after) === '{}';
    const rating = isWhole && valueAt(lacking, entry) === undefined ? rate(entry, seen) : undefined;
    if (rating) return rating;
  }
  return undefined;
}
