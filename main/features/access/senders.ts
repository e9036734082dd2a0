// Senders who were approved by pairing.
import { channelLabel } from '../../../common/channel-catalog.ts';
import { SUBJECTS, plainId, type Peer } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { namesOnePerson, ownerEntry } from '../../openclaw/config/approvers.ts';
import type { Clicks } from './clicks.ts';
import type { Grant, Revocation } from './grant.ts';
import type { Unlisted } from './stores.ts';

export const groupOf = (channel: string, accountId: string | undefined): string => {
  const label = channelLabel(channel);
  return accountId
    ? t('{channel}, account {account}', { channel: label, account: nameOf(accountId) })
    : label;
};

export const personOf = (channel: string, id: string): string => `${channel}:${plainId(channel, id)}`;

/** Nothing for an entry that stands for several people, or is a name that its bearer can change. */
export const asOwner = (channel: string, id: string): string | undefined =>
  namesOnePerson(channel, id) ? ownerEntry(channel, id) : undefined;

/** A sender picks their own name, so the id that the channel gave them always goes with it. */
export const senderTitle = (id: string, name: string | undefined): string =>
  id.trim() === '*' ? t('Anyone') : name && name !== id ? `${nameOf(name)} (${nameOf(id)})` : nameOf(id);

export interface Approved extends Peer {
  seenBy?: number;
  /** A sentence says how it is done where Clawtray cannot. */
  remove: Revocation | string;
}

export function approvedGrants(senders: Approved[], clicks: Clicks): Grant[] {
  const names = new Map(clicks.people().map((person) => [SUBJECTS.sender(person), person.name]));
  const subjects = senders.map(SUBJECTS.sender);
  clicks.setApproved(new Set(subjects));
  return senders.map(({ channel, accountId, senderId, seenBy, remove }, index) => {
    const subject = subjects[index]!;
    const [title, group] = [senderTitle(senderId, names.get(subject)), groupOf(channel, accountId)];
    return {
      kind: 'sender',
      key: [channel, accountId, senderId],
      title,
      detail: t('Approved sender {id} on {group}.', { id: nameOf(senderId), group }),
      group,
      subjects: [subject],
      seenBy,
      person: personOf(channel, senderId),
      chat: { channel, accountId },
      asOwner: asOwner(channel, senderId),
      revoke: remove,
    };
  });
}

/** The gateway has no method that lists them, so all that is known is whom Clawtray approved itself. */
export function unlistedSenders(why: Unlisted, clicks: Clicks): Grant[] {
  const remove =
    why === 'elsewhere'
      ? t(
          'On the gateway’s computer, run “clawtray access” and revoke them there. Or, as a command owner with commands.config on, send “/allowlist remove dm ID” in that channel.',
        )
      : t('As a command owner with commands.config on, send “/allowlist remove dm ID” in that channel.');
  const detail = {
    elsewhere: t(
      'The gateway stores approved senders on its own computer, and does not report changes to them.',
    ),
    server: t(
      'OpenClaw stores approved senders in PostgreSQL, which Clawtray cannot read, and does not report changes to them.',
    ),
    layout: t(
      'This version of OpenClaw stores approved senders in a format that Clawtray cannot read. Update Clawtray.',
    ),
  }[why];
  const known = approvedGrants(
    clicks.people().flatMap((person) => (person.approved ? { ...person, remove } : [])),
    clicks,
  );
  const rest: Grant = {
    kind: 'sender',
    key: [],
    title: t('Other approved senders cannot be listed'),
    detail,
    isPlaceholder: true,
    revoke: remove,
  };
  return [rest, ...known].map((grant) => ({ ...grant, key: ['elsewhere', ...grant.key], routine: true }));
}
