// `clawtray pause` and `resume`.
import { t } from '../../common/i18n.ts';
import { LONGEST_PAUSE_MINUTES } from '../../common/request.ts';
import { pauseLine } from '../../common/wording/decisions.ts';
import { UsageError, type Commands } from './command.ts';
import { print } from './output.ts';

/** The shortest that the menu offers. */
const DEFAULT_MINUTES = 30;

function minutesIn(word: string): number {
  const minutes = /^\d+(\.\d+)?$/.test(word) ? Number(word) : 0;
  if (minutes > 0 && minutes <= LONGEST_PAUSE_MINUTES) return minutes;
  throw new UsageError(
    t('Give a number of minutes above 0 and up to {most}, which is a week. “clawtray resume” ends a pause.', {
      most: LONGEST_PAUSE_MINUTES,
    }),
  );
}

export const pauseCommands: Commands = {
  pause: {
    about: () => t('Pause notifications'),
    details: () => [t('Requests still arrive, and “clawtray inbox” lists them.')],
    examples: ['pause', 'pause 120'],
    args: [
      { name: 'MINUTES', about: () => t('How long: 30 by default, and a week at most'), optional: true },
    ],
    async run({ call, words: [word] }) {
      const pausedUntil = await call('pause', {
        minutes: word === undefined ? DEFAULT_MINUTES : minutesIn(word),
      });
      print(pauseLine(pausedUntil!));
    },
  },
  resume: {
    about: () => t('Turn notifications back on'),
    examples: ['resume'],
    async run({ call }) {
      await call('pause', { minutes: 0 });
      print(t('Notifications are on.'));
    },
  },
};
