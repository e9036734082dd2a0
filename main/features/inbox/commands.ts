import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { LONGEST_PAUSE_MINUTES } from '../../../common/request.ts';
import { pauseLine } from '../../../common/wording/decisions.ts';
import { command, noArgs } from '../../base/commands.ts';
import { editingConfig } from '../../runtime/lock.ts';
import { desktopCommand } from '../declare.ts';
import type { DecisionHistory } from './history.ts';
import type { Inbox, Item } from './inbox.ts';
import type { InboxDeps } from './index.ts';

export type InboxCommands = ReturnType<typeof inboxCommands>;

/** Any mistyped one gets as far as the inbox, which lists the right ones. */
const requestId = z.string();

const answer = z.strictObject({
  picks: z.array(z.number().int().min(0)).max(20).optional(),
  text: z
    .string()
    .max(64 * 1024, { error: () => t('An answer is limited to 64 KB.') })
    .optional(),
  hosts: z.array(z.string().min(1).max(253)).max(128).optional(),
});

export function inboxCommands({ settings, alerts }: InboxDeps, inbox: Inbox, decisions: DecisionHistory) {
  return {
    decide: command({
      args: z.strictObject({
        id: requestId,
        verdict: z.enum(['approve', 'deny']),
        owner: z.boolean().optional(),
        always: z.boolean().optional(),
        separate: z.boolean().optional(),
      }),
      callers: 'deciders',
      page: 'inbox',
      // Deny never waits, and nor does an approval for once.
      writes({ id, ...choice }) {
        if (!inbox.grants(id, choice)) return undefined;
        return choice.owner || choice.separate
          ? editingConfig()
          : { reason: t('A request is being approved.') };
      },
      async run({ id, ...choice }, origin, turn): Promise<Item> {
        const item = await inbox.decide(id, choice, origin, turn);
        if (item.error) alerts.raise(item.title, item.error, 'access', true);
        return item;
      },
      announce({ verdict }, { title, questions }) {
        const refusal = questions ? t('Skipped from the command line') : t('Denied from the command line');
        return { title: verdict === 'approve' ? t('Approved from the command line') : refusal, body: title };
      },
    }),
    answer: command({
      args: z.strictObject({ id: requestId, answers: z.array(answer).max(20) }),
      callers: 'deciders',
      page: 'inbox',
      run: ({ id, answers }, origin, turn) => inbox.decide(id, { verdict: 'answer', answers }, origin, turn),
      announce: (_args, { title }) => ({ title: t('Answered from the command line'), body: title }),
    }),
    /** Stands in for an approval in a menu that had only just been drawn. */
    strayClick: desktopCommand({
      run() {
        const body = t('The menu changed just as you clicked. Review the request again.');
        alerts.raise(t('Nothing was approved'), body, 'inbox', true);
      },
    }),
    readRequest: command({
      args: z.strictObject({ id: requestId }),
      callers: 'anyone',
      run: ({ id }) => inbox.find(id),
    }),
    readInbox: command({ args: noArgs, callers: 'anyone', run: inbox.refresh }),
    decisions: desktopCommand({ run: decisions.read }),
    readHistory: command({
      args: noArgs,
      callers: 'anyone',
      run: async () => ({ decisions: await decisions.read(), problem: decisions.problem }),
    }),
    /** No minutes ends the pause. A pause would hide what an agent does next, so it counts as a decision. */
    pause: command({
      args: z.strictObject({ minutes: z.number().min(0).max(LONGEST_PAUSE_MINUTES) }),
      callers: 'deciders',
      page: 'inbox',
      run({ minutes }): number | null {
        const pausedUntil = minutes ? Date.now() + Math.round(minutes * 60_000) : null;
        if (pausedUntil !== settings.get().pausedUntil) settings.update({ pausedUntil });
        return pausedUntil;
      },
      announce: (_args, pausedUntil) =>
        pausedUntil !== null && {
          title: t('Notifications were paused from the command line'),
          body: pauseLine(pausedUntil),
        },
    }),
  };
}
