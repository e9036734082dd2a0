// Strangers who have sent the assistant a direct message.
import { SUBJECTS, type MakeOwner } from '../../../common/claims.ts';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import {
  FITS_NOTIFICATION,
  factsOf,
  widthOf,
  type Fact,
  type Request,
  type Review,
} from '../../../common/request.ts';
import { clip, nameOf } from '../../../common/text.ts';
import { toOurTime } from '../../openclaw/api/clock.ts';
import {
  approveSender,
  dismissSender,
  listWaitingSenders,
  type WaitingSender,
} from '../../openclaw/api/senders.ts';
import { ownerEntry } from '../../openclaw/config/approvers.ts';
import { SEPARATE_CONVERSATIONS } from '../../openclaw/config/dm-scope.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Conversation, Conversations } from './conversations.ts';
import { requestsFrom } from './fields.ts';

/** The command owners in this computer's config. A gateway elsewhere makes its first one itself. */
export interface Owners {
  hasOneOn(channel: string): boolean;
  add: MakeOwner;
}

const NAME_KEYS = ['firstName', 'lastName', 'name', 'displayName', 'username', 'tag', 'accountId'];
const SHORTEST_NAME = 12;
const MOST_METADATA = 10;

const otherMetadata = ({ metadata }: WaitingSender): Fact[] =>
  Object.entries(metadata)
    .filter(([key]) => !NAME_KEYS.includes(key))
    .slice(0, MOST_METADATA)
    .map(([key, value]) => [nameOf(key), nameOf(typeof value === 'string' ? value : JSON.stringify(value))]);

/** A sender picks their own name, so the id that the channel gave them is always shown with it. */
function describeSender(
  sender: WaitingSender,
  { shared, separateThen }: Conversation,
): Omit<Request, 'decide' | 'expiresAt'> {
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
    return shared ? t('{who}. They would share your conversation and its tools.', { who }) : who;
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
    sender: { peer, name },
    asker: SUBJECTS.sender(peer),
    claims: ({ owner }) => [
      { subject: SUBJECTS.sender(peer) },
      ...(owner ? [{ subject: SUBJECTS.owner(ownerEntry(peer.channel, peer.senderId)) }] : []),
    ],
  };
}

export async function listSenders(
  link: Link,
  owners: Owners | undefined,
  conversations: Conversations,
): Promise<Request[]> {
  const { requests, commandOwnerConfigured } = await listWaitingSenders(link);
  const conversationOf = await conversations(requests.rows.map(({ record }) => record));
  return requestsFrom(requests, {
    kind: 'dm',
    describe(sender) {
      const conversation = conversationOf(sender);
      const { shared, crowded, separateThen } = conversation;
      return {
        ...describeSender(sender, conversation),
        expiresAt: toOurTime(link, Date.parse(sender.expiresAt)) || null,
        offers: {
          owner: owners ? !owners.hasOneOn(sender.channel) : !commandOwnerConfigured,
          separate: Boolean(shared && crowded && separateThen),
        },
        async decide({ verdict, owner = false, separate }, turn, click): Promise<Review | void> {
          if (verdict === 'deny') return dismissSender(link, sender);
          const approve = (): ReturnType<typeof approveSender> =>
            approveSender(link, sender, owner && !owners);
          const { isOwner, isTold } = await (separate ? separateThen!(turn, approve) : approve());
          const reason = isTold
            ? t('The sender was notified.')
            : t('The sender was not notified. Ask them to write again.');
          const notOwner = t(
            'OpenClaw approved the sender, but did not make them a command owner. See the Access page.',
          );
          if (!owner || isOwner) return { reason };
          if (!owners) return { shortfall: notOwner };
          return owners.add(turn, ownerEntry(sender.channel, sender.senderId), click).then(
            (note) => ({ reason: note ? `${reason} ${note}` : reason }),
            (error) => ({ shortfall: `${notOwner} ${messageOf(error)}` }),
          );
        },
      };
    },
  });
}
