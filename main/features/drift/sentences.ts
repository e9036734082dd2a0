// Puts a change into words: whose setting it is, what it was, and what it is now.
import { attempt } from '../../../common/errors.ts';
import { labelled, paragraph, t } from '../../../common/i18n.ts';
import { MASK } from '../../../common/redact.ts';
import { clip, visible } from '../../../common/text.ts';
import type { Json, Path } from '../../base/json.ts';
import { spoken } from '../../base/language.ts';
import { cronInWords, durationInWords, intervalInWords } from '../../base/schedule-words.ts';
import { durationOf, withoutUnit } from '../../openclaw/config/durations.ts';
import { MOST_NAMED, type Naming } from './naming.ts';
import type { Rating } from './risk/rate.ts';
import type { Values } from './values.ts';

const LONGEST_NAMED = 60;

type Items = NonNullable<Values['items']>;

const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
const keyInWords = (key: string): string =>
  key
    .replace(/(?<=[a-z])[A-Z](?=[a-z]|$)/g, (letter) => ` ${letter.toLowerCase()}`)
    .replace(/\b(dm|url|api|id|ip|mcp|tls|tts|ttl|ui)\b/g, (word) => word.toUpperCase());

/** OpenClaw's label where it has one. That is English, so another language gets the keys as the file has them. */
function settingName(keys: Path, label: string | null, isDuration: boolean): string {
  if (spoken() !== 'en') return clip(keys.join('.'), 100);
  if (label) return label.replace(isDuration ? / \(\w+\)$/ : / Enabled$/, '');
  const last = keys.slice(-3).map((key) => (isDuration ? withoutUnit(key) : key));
  return capitalised(clip(last.map(keyInWords).join(' '), LONGEST_NAMED));
}

/** Whether the sentence names every item in full. */
export const namesAll = ({ items }: Values): boolean =>
  Object.values(items ?? {}).every(
    (list) =>
      list.length <= MOST_NAMED && list.every((item) => item.length <= LONGEST_NAMED && !/^[{[]/.test(item)),
  );

function named(items: string[]): string {
  const first = items.toSorted((a, b) => Number(b === '*') - Number(a === '*')).slice(0, MOST_NAMED);
  const names = first.map((item) => clip(item, LONGEST_NAMED + 2)).join(t(', '));
  return items.length > MOST_NAMED
    ? t('{names} and {count} more', { names, count: items.length - MOST_NAMED })
    : names;
}

const ofSenders = (channel: string, { added, removed }: Items): string =>
  paragraph(
    added.length > 1 && t('{channel}: senders {who} were added.', { channel, who: named(added) }),
    added.length === 1 && t('{channel}: sender {who} was added.', { channel, who: named(added) }),
    removed.length > 1 && t('{channel}: senders {who} were removed.', { channel, who: named(removed) }),
    removed.length === 1 && t('{channel}: sender {who} was removed.', { channel, who: named(removed) }),
  );

const ofItems = (list: string, { added, removed }: Items): string =>
  paragraph(
    added.length > 0 && t('{list} now includes {items}.', { list, items: named(added) }),
    removed.length > 0 && t('{list} no longer includes {items}.', { list, items: named(removed) }),
  );

function ofEntries(list: string, entries: NonNullable<Naming['entries']>): string {
  const edits = entries.edited.map(({ name, fields }) =>
    t('{name} ({detail})', { name, detail: fields.join(t(', ')) }),
  );
  return paragraph(
    ofItems(list, entries),
    edits.length > 0 && t('{list} has changes to {items}.', { list, items: named(edits) }),
  );
}

function ofVariable(name: string, { before, after }: Values): string {
  if (before === null) return t('{name} was added to .env.', { name });
  return after === null
    ? t('{name} was removed from .env.', { name })
    : t('{name} was changed in .env.', { name });
}

export const sentenceOfVariable = (name: string, values: Values, { why }: Rating): string =>
  paragraph(ofVariable(clip(name, LONGEST_NAMED), values), why);

/** A value that is masked, or too long for a sentence, is left out. */
const valueOf = (shown: string | null): Json | undefined =>
  shown && shown.length <= LONGEST_NAMED && !shown.includes(MASK)
    ? attempt(() => JSON.parse(shown) as Json)
    : undefined;

function valueInWords(key: string, value: Json | undefined): string | undefined {
  const ms = durationOf(key, value);
  if (ms === 0) return '0';
  if (ms !== undefined) return durationInWords(ms);
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'string') return undefined;
  const isCron = /^[\d*?][\d*?/,-]*( +\S+){4,5}$/.test(value) && value.includes('*');
  return t('“{name}”', { name: visible((isCron && cronInWords(value)) || value) });
}

function ofHeartbeat(was: number | undefined, is: number): string {
  if (!is) return t('The heartbeat was turned off.');
  const now = intervalInWords(is);
  return was && was !== is
    ? t('The heartbeat now runs {now}, instead of {before}.', { now, before: intervalInWords(was) })
    : t('The heartbeat now runs {now}.', { now });
}

function ofSetting(name: string, key: string, { before, after }: Values): string {
  if (after === null) return t('{name} is no longer set.', { name });
  if (after === 'true') return t('{name} was turned on.', { name });
  if (after === 'false') return t('{name} was turned off.', { name });
  const [from, to] = [before, after].map((side) => valueInWords(key, valueOf(side)));
  if (to && from && from !== to) return t('{name} was changed from {from} to {to}.', { name, from, to });
  if (to) return t('{name} was set to {to}.', { name, to });
  return before === null ? t('{name} was set.', { name }) : t('{name} was changed.', { name });
}

/** `path` is masked. `label` is OpenClaw's name for the setting. */
export function sentenceOf(
  path: Path,
  { owner, setting, entries, isRemoved }: Naming,
  values: Values,
  { severity, why }: Rating,
  label: string | null,
): string {
  const { items, before, after } = values;
  const key = path.at(-1)!;
  const keys = key === 'enabled' && (owner || setting.length > 1) ? setting.slice(0, -1) : setting;
  const [was, is] = [before, after].map((side) => durationOf(key, valueOf(side)));
  const name = settingName(keys, label, is !== undefined || (after === null && was !== undefined));
  const said = (sentence: string): string =>
    owner && !sentence.startsWith(owner) ? labelled(owner, sentence) : sentence;

  if (isRemoved && !why) return t('{name} was removed from the config.', { name: owner! });
  if (!keys.length && !why)
    return after === null && key === 'enabled'
      ? said(ofSetting(t('“{name}”', { name: key }), key, values))
      : ofSetting(owner!, key, values);
  if (setting.join('.') === 'heartbeat.every' && is !== undefined)
    return said(paragraph(why, ofHeartbeat(was, is)));
  if (!items) return said(why ?? ofSetting(name, key, values));
  if (!items.added.length && !items.removed.length)
    return said(
      before && after ? t('{name} was reordered.', { name }) : (why ?? ofSetting(name, key, values)),
    );
  if (path[0] === 'channels' && owner && /^(allowFrom|groupAllowFrom|users)$/.test(key))
    return paragraph(
      severity === 'critical' && why,
      ofSenders(owner, items),
      severity === 'warning' && !items.added.length && why,
    );
  // The reason says what the list is for.
  if (why && !entries)
    return said(
      paragraph(
        why,
        items.added.length > 0 && t('Added: {items}.', { items: named(items.added) }),
        items.removed.length > 0 && t('Removed: {items}.', { items: named(items.removed) }),
      ),
    );
  const list = path.join('.') === 'agents.list' ? t('The list of agents') : t('The list “{name}”', { name });
  return said(paragraph(why, entries ? ofEntries(list, entries) : ofItems(list, items)));
}
