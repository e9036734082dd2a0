// When a job runs, in words.
import { t } from '../../../common/i18n.ts';
import { localTime } from '../../../common/time.ts';
import { get, textAt, type Json } from '../../base/json.ts';
import { cronInWords, intervalInWords } from '../../base/schedule-words.ts';
import type { Job } from '../../openclaw/api/jobs.ts';
import type { Plain } from './plain.ts';

function ofCron(expression: string, zone: string | undefined, plain: Plain): string {
  const words = cronInWords(expression);
  const schedule = words
    ? plain(words, 200)
    : t('Runs on the cron schedule “{expr}”', { expr: plain(expression, 60) });
  return zone
    ? t('{schedule} (time zone {zone}).', { schedule, zone: plain(zone, 60) })
    : t('{schedule}.', { schedule });
}

export function scheduleInWords(
  { kind, expr, at, everyMs, ...others }: Job['schedule'],
  plain: Plain,
): string {
  const rest = others as Json;
  const time = Date.parse(at ?? '');
  const command = plain([get(rest, 'command') ?? []].flat().join(' '), 200);
  if (kind === 'at' && time) return t('Runs once, at {when}.', { when: localTime(time) });
  if (kind === 'cron' && expr) return ofCron(expr, textAt(rest, 'tz'), plain);
  if (kind === 'every' && everyMs) return t('Runs {interval}.', { interval: intervalInWords(everyMs) });
  if (kind === 'on-exit' && command) return t('Runs when the command “{command}” exits.', { command });
  if (kind === 'stream' && command) return t('Runs when the command “{command}” prints output.', { command });
  return t('Runs on a kind of schedule that Clawtray does not know ({kind}): {how}', {
    kind: plain(kind, 20),
    how: plain(JSON.stringify({ expr, at, everyMs, ...others }), 200),
  });
}
