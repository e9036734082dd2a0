// The last step of Setup: what the assistant last said to a person, and whether a chat channel sent it on.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { safeLine } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { defaultAgentOf } from '../../openclaw/connection/default-agent.ts';
import type { Given } from '../given.ts';

export interface FirstReply {
  text: string;
  /** The chat channel that it was written for, if any. */
  channel: string | null;
  /** That channel has reported sending it. */
  isSent: boolean;
}

const text = z.string().nullish().catch(null);
const time = z.number().nullish().catch(null);
const listing = z.object({
  sessions: z.array(
    z.object({
      key: z.string(),
      status: text,
      startedAt: time,
      lastInteractionAt: time,
      lastChannel: text,
      isBackground: z.boolean().nullish(),
    }),
  ),
});
const history = z.object({
  messages: z.array(z.object({ role: text, content: z.array(z.object({ text })).catch([]) })),
});
const channels = z.object({
  channelAccounts: z.record(z.string(), z.array(z.object({ lastOutboundAt: time }))).default({}),
});

export async function latestReply({ gateway: { link }, redactor }: Given): Promise<FirstReply | null> {
  const { sessions } = listing.parse(await link.request('sessions.list', { limit: 10 }));
  // A heartbeat or a job answers nobody.
  const answered = sessions.find(
    (row) => row.status === 'done' && row.lastInteractionAt && !row.isBackground,
  );
  if (!answered) return null;
  const { key: sessionKey, lastChannel, startedAt } = answered;
  const last = history.parse(await link.request('chat.history', { sessionKey, limit: 3 })).messages.at(-1);
  const words = last?.role === 'assistant' && last.content.flatMap((part) => part.text ?? []).join(' ');
  if (!words) return null;
  const { channelAccounts } = channels.parse(await link.request('channels.status'));
  const accounts = Object.entries(channelAccounts).find(([id]) => id === lastChannel)?.[1] ?? [];
  const isSent = accounts.some(({ lastOutboundAt }) => lastOutboundAt && lastOutboundAt >= (startedAt ?? 0));
  return {
    text: safeLine(words.slice(0, 2000).replace(/\s+/g, ' '), redactor.redact, 300),
    channel: accounts.length ? lastChannel! : null,
    isSent,
  };
}

/** For someone who has linked no chat. It is an ordinary message in their own conversation. */
export async function sayHello(link: Link): Promise<void> {
  const sessionKey = `agent:${(await defaultAgentOf(link)).defaultId}:main`;
  await link.request('chat.send', { sessionKey, message: t('Hello'), idempotencyKey: randomUUID() }, 60_000);
}
