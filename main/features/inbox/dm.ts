// Strangers who have sent the assistant a direct message.
import { z } from 'zod';
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { FITS_NOTIFICATION, factsOf, widthOf, type Fact, type Request } from '../../../common/request.ts';
import { clip, nameOf } from '../../../common/text.ts';
import { SEPARATE_CONVERSATIONS } from '../../openclaw/config/dm-scope.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Conversation, Conversations } from './conversations.ts';
import { requestsFrom, type Fields } from './fields.ts';

export const OWNERS = ['commands', 'ownerAllowFrom'];

export const senderMetadata = z.record(z.string(), z.unknown()).default({});

const pairing = z.object({
  requestId: z.string(),
  channel: z.string(),
  channelLabel: z.string().optional(),
  accountId: z.string(),
  accountLabel: z.string().optional(),
  senderId: z.string(),
  metadata: senderMetadata,
  expiresAt: z.string(),
});
const listing = z.object({
  commandOwnerConfigured: z.boolean().default(true),
  requests: z.array(z.unknown()),
});

export const SENDER_FIELDS: Fields<z.output<typeof pairing>> = {
  read: pairing,
  irrelevant: {
    'The gateway’s bookkeeping': ['createdAt', 'lastSeenAt'],
    'About the channel, not the sender': ['senderLabel', 'notifySupported'],
  },
};

export interface Sender extends z.output<typeof pairing> {
  /** Nobody is command owner yet. */
  mayOwn: boolean;
  approve(owner: boolean): Promise<unknown>;
  deny(): Promise<unknown>;
}

const NAME_KEYS = ['firstName', 'lastName', 'name', 'displayName', 'username', 'tag', 'accountId'];
const SHORTEST_NAME = 12;
const MOST_METADATA = 10;

const otherMetadata = ({ metadata }: Sender): Fact[] =>
  Object.entries(metadata)
    .filter(([key]) => !NAME_KEYS.includes(key))
    .slice(0, MOST_METADATA)
    .map(([key, value]) => [nameOf(key), nameOf(String(value))]);

/** A sender picks their own name, so the id that the channel gave them is always shown with it. */
export function senderRequest(sender: Sender, { shared, crowded, separateThen }: Conversation): Request {
  const field = (key: string): string =>
    typeof sender.metadata[key] === 'string' ? sender.metadata[key] : '';
  const fullName =
    `${field('firstName')} ${field('lastName')}`.trim() || field('name') || field('displayName');
  const handle = field('username') || field('tag');
  const name = nameOf(fullName || handle || sender.senderId);
  const channel = nameOf(sender.channelLabel ?? sender.channel);
  const account = nameOf(sender.accountLabel ?? sender.accountId);
  const id = nameOf(sender.senderId) + (handle ? ` (@${nameOf(handle)})` : '');
  const detailWith = (called: string): string => {
    const who = t('{name}, sender {id}, on {channel}, account {account}', {
      name: called,
      id,
      channel,
      account,
    });
    return shared ? t('{who}. Would join your own conversation and its tools.', { who }) : who;
  };
  // The title has the name too, so a long one gives way to what approving means.
  const excess = Math.max(0, widthOf(detailWith(name)) - FITS_NOTIFICATION);
  const detail = detailWith(excess ? clip(name, Math.max(SHORTEST_NAME, name.length - excess - 1)) : name);
  const peer = { channel: sender.channel, accountId: sender.accountId, senderId: sender.senderId };
  const advice = t('On the gateway’s computer, set session.dmScope to {value} and restart it.', {
    value: SEPARATE_CONVERSATIONS,
  });
  return {
    kind: 'dm',
    key: [sender.channel, sender.accountId, sender.senderId, sender.requestId, shared],
    title: t('{name} wants to message your assistant', { name }),
    detail,
    effect: shared
      ? t('They would join your own conversation, and could use its tools.')
      : t('They would get a separate conversation, with the same tools.'),
    facts: factsOf(
      [t('Channel'), channel],
      [t('Account'), account],
      [t('Sender'), id],
      ...otherMetadata(sender),
      [t('To keep senders apart'), shared && !separateThen && advice],
    ),
    expiresAt: Date.parse(sender.expiresAt) || null,
    sender: { peer, name },
    claims: ({ owner }) => [
      { subject: SUBJECTS.sender(peer) },
      ...(owner ? [{ subject: SUBJECTS.owner(`${peer.channel}:${peer.senderId}`) }] : []),
    ],
    offers: { owner: sender.mayOwn, separate: Boolean(shared && crowded && separateThen) },
    async decide({ verdict, owner = false, separate }) {
      if (verdict === 'deny') await sender.deny();
      else if (separate) await separateThen!(() => sender.approve(owner));
      else await sender.approve(owner);
    },
  };
}

export async function listSenders(
  link: Link,
  editor: Pick<ConfigEditor, 'during'>,
  conversations: Conversations,
): Promise<Request[]> {
  const { requests, commandOwnerConfigured } = listing.parse(await link.request('channels.pairing.list'));
  const conversationOf = await conversations(requests.map((raw) => pairing.parse(raw)));
  return requestsFrom(requests, SENDER_FIELDS, (found) => {
    const which = { channel: found.channel, accountId: found.accountId, requestId: found.requestId };
    const approve = (owner: boolean): Promise<unknown> =>
      link.request('channels.pairing.approve', { ...which, bootstrapCommandOwner: owner });
    const sender: Sender = {
      ...found,
      mayOwn: !commandOwnerConfigured,
      approve: (owner) => (owner ? editor.during([OWNERS], () => approve(true)) : approve(false)),
      deny: () => link.request('channels.pairing.dismiss', which),
    };
    return senderRequest(sender, conversationOf(sender));
  });
}
