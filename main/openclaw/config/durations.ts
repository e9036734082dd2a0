// How OpenClaw's config writes a length of time: as text with units, or as a number whose key names the unit.
import type { Json } from '../../base/json.ts';

const MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const PART = /(\d+(?:\.\d+)?)(ms|s|m|h|d)/g;
const UNIT_IN_KEY = { Ms: 'ms', Sec: 's', Secs: 's', Seconds: 's', Minutes: 'm', Hours: 'h', Days: 'd' };

/** `memory: "512m"` has the same form, so the key has to speak of time. */
const OF_TIME = /(^|_)(every|after|ttl|timeout|interval|retention|duration|delay|age)(_|$)/;

/** The key without the unit that ends it. */
export const withoutUnit = (key: string): string =>
  key.replace(new RegExp(`(?<=.)(${Object.keys(UNIT_IN_KEY).join('|')})$`), '');

/** In milliseconds, if the setting of that name is a length of time. */
export function durationOf(key: string, value: Json | undefined): number | undefined {
  if (typeof value === 'number') {
    const unit = Object.entries(UNIT_IN_KEY).find(([ending]) => key.endsWith(ending))?.[1];
    // Zero often means “off” or “no limit”, so it stays a number.
    return unit && value < 1e12 && value * MS[unit]! >= 1 ? Math.round(value * MS[unit]!) : undefined;
  }
  const words = key.replace(/(?<=[a-z])(?=[A-Z])|-/g, '_').toLowerCase();
  if (typeof value !== 'string' || value.length > 24 || !OF_TIME.test(words)) return undefined;
  // A heartbeat's bare number is minutes.
  const text = value
    .trim()
    .toLowerCase()
    .replace(/^[\d.]+$/, key === 'every' ? '$&m' : '$&');
  if (!text || text.replace(PART, '')) return undefined;
  return Math.round(
    [...text.matchAll(PART)].reduce((sum, [, size, unit]) => sum + Number(size) * MS[unit!]!, 0),
  );
}
