import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { speak } from '../../../../main/base/language.ts';
import { scheduleInWords } from '../../../../main/features/access/job-schedule.ts';
import { plainWith } from '../../../../main/features/access/plain.ts';

const RESOURCES = join(import.meta.dirname, '../../../../resources');
const plain = plainWith((text) => text);

afterEach(() => speak('en', RESOURCES));

// prettier-ignore
test.each([
  [{ kind: 'cron', expr: '0 3 * * *' }, 'At 03:00, every day.', '在03:00，每天。'],
  [{ kind: 'cron', expr: '*/5 * * * *' }, 'Every 5 minutes.', '每隔 5 分钟。'],
  [{ kind: 'cron', expr: '0 9 * * 1-5', tz: 'Asia/Tokyo' }, 'At 09:00, Monday through Friday (time zone Asia/Tokyo).', '在09:00，星期一至星期五（时区 Asia/Tokyo）。'],
  [{ kind: 'cron', expr: 'soon' }, 'Runs on the cron schedule “soon”.', '按 cron 计划“soon”运行。'],
  [{ kind: 'every', everyMs: 3_600_000 }, 'Runs every hour.', '每 1 小时运行一次。'],
  [{ kind: 'every', everyMs: 45 * 86_400_000 }, 'Runs every 45 days.', '每 45 天运行一次。'],
  [{ kind: 'on-exit', command: 'make all' }, 'Runs when the command “make all” exits.', '在命令“make all”退出时运行。'],
  [{ kind: 'stream', command: ['tail', '-f', 'x'] }, 'Runs when the command “tail -f x” prints output.', '在命令“tail -f x”有输出时运行。'],
  [{ kind: 'sunrise', place: 'Oslo' }, 'Runs on a kind of schedule that Clawtray does not know (sunrise): {"place":"Oslo"}', '按 Clawtray 无法识别的计划类型（sunrise）运行：{"place":"Oslo"}'],
])('%j in words', (schedule, english, chinese) => {
  expect(scheduleInWords(schedule, plain)).toBe(english);
  speak('zh-CN', RESOURCES);
  expect(scheduleInWords(schedule, plain)).toBe(chinese);
});
