// Puts a change into words.
import { knownChannel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { MASK } from '../../../common/redact.ts';
import { clip } from '../../../common/text.ts';
import type { Path } from '../../base/json.ts';
import type { Rating } from './risk/rate.ts';
import type { Values } from './values.ts';

export const MOST_NAMED = 3;
const LONGEST_NAMED = 60;

const joined = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' ');
const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
const inWords = (key: string): string =>
  key
    .replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\b(dm|url|api|id|ip|mcp|tls|ui)\b/g, (word) => word.toUpperCase());

/** Until OpenClaw has given its own label. */
function nameFrom(path: Path): string {
  const keys = path.length > 1 && path.at(-1) === 'enabled' ? path.slice(0, -1) : path;
  const needsParent =
    /^(mode|level|id|url|path|allow|deny|primary|default|profile|name)$/.test(keys.at(-1)!) ||
    keys.at(-2) === 'allowFrom';
  const words = keys.slice(needsParent ? -2 : -1).map(inWords);
  return capitalised(clip(words.join(' '), LONGEST_NAMED));
}

const channelOf = ([section, id]: Path): string | undefined =>
  section === 'channels' && id && id !== 'defaults'
    ? (knownChannel(id)?.label ?? capitalised(clip(id, 30)))
    : undefined;

/** Whether the sentence names every item in full. */
export const namesAll = ({ items }: Values): boolean =>
  Object.values(items ?? {}).every(
    (list) => list.length <= MOST_NAMED && list.every((item) => item.length <= LONGEST_NAMED),
  );

function named(items: string[]): string {
  const first = items.toSorted((a, b) => Number(b === '*') - Number(a === '*')).slice(0, MOST_NAMED);
  const more = items.length > MOST_NAMED ? [t('and {count} more', { count: items.length - MOST_NAMED })] : [];
  return [...first.map((item) => clip(item, LONGEST_NAMED)), ...more].join(', ');
}

const ofSenders = (channel: string, { added, removed }: NonNullable<Values['items']>): string =>
  joined(
    added.length > 1 && t('{channel}: senders {who} were added.', { channel, who: named(added) }),
    added.length === 1 && t('{channel}: sender {who} was added.', { channel, who: named(added) }),
    removed.length > 1 && t('{channel}: senders {who} were removed.', { channel, who: named(removed) }),
    removed.length === 1 && t('{channel}: sender {who} was removed.', { channel, who: named(removed) }),
  );

function ofVariable(name: string, { before, after }: Values): string {
  if (before === null) return t('{name} was added to .env.', { name });
  return after === null
    ? t('{name} was removed from .env.', { name })
    : t('{name} has another value in .env.', { name });
}

export const sentenceOfVariable = (name: string, values: Values, { why }: Rating): string =>
  joined(ofVariable(clip(name, LONGEST_NAMED), values), why);

function ofSetting(name: string, { before, after }: Values): string {
  if (after === null) return t('{name} is no longer set.', { name });
  if (after === 'true') return t('{name} was turned on.', { name });
  if (after === 'false') return t('{name} was turned off.', { name });
  if (after.length <= 24 && !after.includes(MASK)) return t('{name} is now {value}.', { name, value: after });
  return before === null ? t('{name} was set.', { name }) : t('{name} was changed.', { name });
}

/** `path` is masked. `label` is OpenClaw's name for the setting. */
export function sentenceOf(
  path: Path,
  values: Values,
  { severity, why }: Rating,
  label: string | null,
): string {
  const { items, before, after } = values;
  const channel = channelOf(path);
  const own = label?.replace(/ Enabled$/, '') ?? nameFrom(path);
  const name = joined(channel && !own.startsWith(channel) && `${channel}:`, own);
  if (!items) return why ?? ofSetting(name, values);
  if (!items.added.length && !items.removed.length)
    return before && after ? t('{name} has another order.', { name }) : (why ?? ofSetting(name, values));
  if (channel && /^(allowFrom|groupAllowFrom|users)$/.test(path.at(-1)!))
    return joined(
      severity === 'critical' && why,
      ofSenders(channel, items),
      severity === 'warning' && !items.added.length && why,
    );
  if ([...items.added, ...items.removed].some((item) => item.startsWith('{')))
    return why ?? t('{name} was changed.', { name });
  return joined(
    why ?? t('{name} was changed.', { name }),
    items.added.length > 0 && t('Added: {items}.', { items: named(items.added) }),
    items.removed.length > 0 && t('Removed: {items}.', { items: named(items.removed) }),
  );
}
