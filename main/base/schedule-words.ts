// Durations and cron expressions in the person's language.
import cronstrue from 'cronstrue';
import 'cronstrue/locales/zh_CN.js';
import humanizeDuration from 'humanize-duration';
import { attempt } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { spoken } from './language.ts';

const locale = (): string => spoken().replace('-', '_');

/** Exact, so without months and years, whose lengths vary. */
export const durationInWords = (ms: number): string =>
  humanizeDuration(ms, { language: locale(), units: ['d', 'h', 'm', 's', 'ms'], delimiter: ' ' });

/** “every minute”, “every 2 hours”. */
export const intervalInWords = (ms: number): string =>
  t('every {interval}', { interval: durationInWords(ms).replace(/^1 (?=[a-z]+$)/, '') });

/** “At 03:00, every day”. Undefined for what is no cron expression. */
export function cronInWords(expression: string): string | undefined {
  const describe = (verbose: boolean): string | undefined =>
    attempt(() => cronstrue.toString(expression, { verbose, use24HourTimeFormat: true, locale: locale() }));
  const short = describe(false);
  // A time of day needs its “every day”. “Every 5 minutes” does not.
  return (short && /\d:\d\d/.test(short) ? describe(true) : short)?.replaceAll(', ', t(', '));
}
