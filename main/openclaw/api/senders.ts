// Strangers who wait to be let in on a chat channel. No event announces one, and no method lists the approved.
import { z } from 'zod';
import type { Link } from '../connection/connection.ts';
import { method } from './call.ts';
import { pendingOf, type Fields } from './request-fields.ts';
import { listOf, text } from './shapes.ts';

const sender = z.object({
  requestId: z.string(),
  channel: z.string(),
  channelLabel: z.string().optional(),
  accountId: z.string(),
  accountLabel: z.string().optional(),
  senderId: z.string(),
  metadata: z.record(z.string(), z.unknown()).default({}),
  expiresAt: z.string(),
});
export type WaitingSender = z.output<typeof sender>;

export const SENDER_FIELDS: Fields<WaitingSender> = {
  read: sender,
  irrelevant: {
    'The gateway’s bookkeeping': ['createdAt', 'lastSeenAt'],
    'About the channel, not the sender': ['senderLabel', 'notifySupported'],
  },
};

const listing = z.object({
  commandOwnerConfigured: z.boolean().catch(true),
  requests: pendingOf(SENDER_FIELDS, 'requestId'),
  /** Those that pairing guards. */
  accounts: listOf(z.object({ channel: z.string() })),
});

export const listWaitingSenders = method({ name: 'channels.pairing.list', reply: listing });
const approve = method({
  name: 'channels.pairing.approve',
  params: ['channel', 'accountId', 'requestId', 'bootstrapCommandOwner'],
  optional: ['notify'],
  reply: z.object({ commandOwnerBootstrap: text, notification: text }).catch({}),
  // It answers once the chat service has taken the message to them.
  timeoutMs: 60_000,
  mayRefuse: true,
});
const dismiss = method({ name: 'channels.pairing.dismiss', params: ['channel', 'accountId', 'requestId'] });

export const canListWaitingSenders = listWaitingSenders.isOffered;

/** Also has the gateway tell them, where their channel can. It approves them even if that fails, or `asOwner` does. */
export async function approveSender(
  link: Link,
  { channel, accountId, requestId }: WaitingSender,
  asOwner: boolean,
): Promise<{ isOwner: boolean; isTold: boolean }> {
  const params = { channel, accountId, requestId, bootstrapCommandOwner: asOwner, notify: true };
  const { commandOwnerBootstrap, notification } = await approve(link, params);
  return { isOwner: commandOwnerBootstrap === 'configured', isTold: notification === 'sent' };
}

export const dismissSender = (link: Link, { channel, accountId, requestId }: WaitingSender): Promise<void> =>
  dismiss(link, { channel, accountId, requestId });
