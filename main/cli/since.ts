// The value of `--since`.
import { t } from '../../common/i18n.ts';
import { nameOf } from '../../common/text.ts';
import { localDate } from '../../common/time.ts';
import { UsageError } from './command.ts';

const UNITS: [RegExp, number][] = [
  [/^s(ec(ond)?s?)?$/, 1000],
  [/^m(in(ute)?s?)?$/, 60_000],
  [/^h((ou)?rs?)?$/, 3600_000],
  [/^d(ays?)?$/, 24 * 3600_000],
  [/^w(eeks?)?$/, 7 * 24 * 3600_000],
];

/** A length of time before `now`, a day, or a time. Without a zone it is by this computer's clock. */
export function timeSince(typed: string, now = Date.now()): number {
  const text = typed.trim().toLowerCase();
  const [, count, unit = ''] = /^(\d+(?:\.\d+)?) ?([a-z]+)(?: ago)?$/.exec(text) ?? [];
  const size = UNITS.find(([name]) => name.test(unit))?.[1];
  if (size) return now - Number(count) * size;
  const today = new Date(now);
  if (text === 'today' || text === 'yesterday')
    return new Date(
      today.getFullYear(),
      today.getMonth(),
      today.getDate() - Number(text === 'yesterday'),
    ).getTime();
  const dated = /^\d\d?:/.test(text) ? `${localDate(today)} ${text.padStart(5, '0')}` : text;
  const [, day, time = '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[t ](\d\d:\d\d.*))?$/.exec(dated) ?? [];
  const at = Date.parse(`${day}T${time.toUpperCase()}`);
  // A date such as 30 February would be taken for one in March.
  if (!Number.isNaN(at) && new Date(day!).toJSON().startsWith(day!)) return at;
  throw new UsageError(
    t('“{text}” is not a time. Give one such as 2h, 7d, today, 2027-01-31 or "2027-01-31 14:00".', {
      text: nameOf(typed),
    }),
  );
}
