// `clawtray pause` and `resume`.
import { t } from '../../common/i18n.ts';
import { LONGEST_PAUSE_MINUTES } from '../../common/request.ts';
import { pauseLine } from '../../common/wording/decisions.ts';
import { UsageError, print, type CliCommand } from './command.ts';

/** The shortest that the menu offers. */
const DEFAULT_MINUTES = 30;

function minutesIn(word: string): number {
  const minutes = /^\d+(\.\d+)?$/.test(word) ? Number(word) : 0;
  if (minutes > 0 && minutes <= LONGEST_PAUSE_MINUTES) return minutes;
  throw new UsageError(howToPause());
}

const howToPause = (): string =>
  t('Give a number of minutes above 0 and up to {most}, which is a week. “clawtray resume” ends a pause.', {
    most: LONGEST_PAUSE_MINUTES,
  });

export const pauseCommands: Record<string, CliCommand> = {
  pause: {
    usage: 'pause [MINUTES]',
    about: () => t('Hold notifications back, for 30 minutes unless you say; requests still arrive'),
    words: [0, 1],
    unknownFlag: howToPause,
    async run({ call, words: [word] }) {
      const pausedUntil = await call('pause', {
        minutes: word === undefined ? DEFAULT_MINUTES : minutesIn(word),
      });
      print(pauseLine(pausedUntil!));
    },
  },
  resume: {
    usage: 'resume',
    about: () => t('End a pause, and show what is waiting'),
    async run({ call }) {
      await call('pause', { minutes: 0 });
      print(t('Notifications are on.'));
    },
  },
};
