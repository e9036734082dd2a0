// The last step of Setup: what the assistant last said to a person, and whether a chat channel sent it on.
import { readChannels } from '../../openclaw/api/channels.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import { lastAnswerIn, listRecentSessions } from '../../openclaw/api/sessions.ts';
import type { SetupDeps } from './index.ts';

export interface FirstReply {
  text: string;
  /** The chat channel that it was written for, if any. */
  channel: string | null;
  /** That channel has reported sending it. */
  isSent: boolean;
}

export async function latestReply({ gateway: { link }, redactor }: SetupDeps): Promise<FirstReply | null> {
  const sessions = await listRecentSessions(link, 10);
  // A heartbeat or a job answers nobody.
  const answered = sessions.find(
    (row) => row.status === 'done' && row.lastInteractionAt && !row.isBackground,
  );
  if (!answered) return null;
  const { lastChannel, startedAt } = answered;
  const words = await lastAnswerIn(link, answered);
  if (!words) return null;
  const { channelAccounts = {} } = (await ifOffered(readChannels(link))) ?? {};
  const accounts = Object.entries(channelAccounts).find(([id]) => id === lastChannel)?.[1].rows ?? [];
  const isSent = accounts.some(({ lastOutboundAt }) => lastOutboundAt && lastOutboundAt >= (startedAt ?? 0));
  return {
    text: redactor.safeLine(words.slice(0, 2000).replace(/\s+/g, ' '), 300),
    channel: accounts.length ? lastChannel! : null,
    isSent,
  };
}
