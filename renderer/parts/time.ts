// Times in the person's language, and a clock for those that count down.
import { useEffect, useState } from 'preact/hooks';

/** The time, drawn again every `ms` while the component is on screen. */
export function useNow(ms = 15_000): number {
  const [, tick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => tick(Date.now()), ms);
    return () => clearInterval(timer);
  }, [ms]);
  return Date.now();
}

const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
  ['second', 1000],
] as const;

/** “in 5 minutes”, “2 days ago”. */
export function relative(at: number, now = Date.now()): string {
  const [unit, size] = UNITS.find(([, ms]) => Math.abs(at - now) >= ms) ?? UNITS[3];
  return new Intl.RelativeTimeFormat(document.documentElement.lang).format(
    Math.round((at - now) / size),
    unit,
  );
}

/** For what has happened. The gateway's clock may be ahead of ours. */
export const ago = (at: number, now: number): string => relative(Math.min(at, now - 1000), now);

export const stamp = (at: number): string =>
  new Date(at).toLocaleString(document.documentElement.lang, { dateStyle: 'medium', timeStyle: 'short' });

/** “Jan 2”. */
export const dayOf = (date: Date): string =>
  date.toLocaleDateString(document.documentElement.lang, { month: 'short', day: 'numeric' });
