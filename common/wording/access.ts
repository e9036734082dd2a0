// Who and what can use the assistant, in the words that the window and the command line share.
import { channelLabel } from '../channel-catalog.ts';
import type { Origin } from '../commands.ts';
import { t } from '../i18n.ts';
import { originLabel } from './decisions.ts';

/** In the order in which they are listed. */
export const ACCESS_KINDS = ['policy', 'sender', 'owner', 'device', 'node', 'command', 'job'] as const;
export type AccessKind = (typeof ACCESS_KINDS)[number];

/** `found`: it was there at the first look. `config`: it came with a change to the config. */
export type Provenance = Origin | 'found' | 'outside' | 'config' | 'tightened';

/** One grant as a person sees it. Strangers' text in it has been through `visible`. */
export interface AccessRow {
  id: string;
  kind: AccessKind;
  title: string;
  detail: string;
  /** The channel and account of a sender. */
  group?: string;
  since: number;
  from: string;
  isNew: boolean;
  /** What it allows now. Keep names this, and is refused if the grant has changed. */
  mark: string;
  revocable: boolean;
  /** Where it cannot be done from here. */
  howToRevoke?: string;
  /** What revoking it would do besides. */
  warning?: string;
  /** It lets commands run without asking. */
  unasked?: boolean;
  /** It has a value that Clawtray does not know, and so may. */
  isUncertain?: boolean;
  /** It stands for those that cannot be listed. */
  isPlaceholder?: boolean;
  /** It is one sender, who is not command owner and could be made so. */
  mayOwn: boolean;
  /** The request whose approval made it. */
  request?: string;
}

/** A chat from which a command's request gets no time for an answer. */
export interface UnansweredChat {
  channel: string;
  accountId?: string;
  cause: 'approver' | 'off';
}

export function approvalGapWords(id: string, cause: UnansweredChat['cause']): string {
  const channel = channelLabel(id);
  return cause === 'approver'
    ? t(
        'Nobody on {channel} is a command owner. Until someone is, OpenClaw cancels every command from {channel} that needs approval.',
        { channel },
      )
    : t(
        'Approvals are turned off on {channel}. Until they are turned on, OpenClaw cancels every command from {channel} that needs approval.',
        { channel },
      );
}

export const kindHeading = (kind: AccessKind): string =>
  ({
    policy: t('Command policy'),
    sender: t('Senders'),
    owner: t('Command owners'),
    device: t('Devices'),
    node: t('Nodes'),
    command: t('Always-allowed commands'),
    job: t('Scheduled jobs'),
  })[kind];

export const kindLabel = (kind: AccessKind): string =>
  ({
    policy: t('Command policy'),
    sender: t('Sender'),
    owner: t('Command owner'),
    device: t('Device'),
    node: t('Node'),
    command: t('Command'),
    job: t('Job'),
  })[kind];

export function provenanceLabel(provenance: Provenance, kind: AccessKind): string {
  if (provenance === 'found') return t('Already there when Clawtray was first run.');
  if (provenance === 'outside') return t('Not granted through Clawtray.');
  if (provenance === 'tightened') return t('This used to allow more.');
  if (provenance === 'config') return t('Added by a change to the config.');
  const origin = originLabel(provenance);
  return kind === 'policy'
    ? t('Set in Clawtray, {origin}.', { origin })
    : t('Granted in Clawtray, {origin}.', { origin });
}

export function removalLabel({ origin, isOwnEdit }: { origin?: Origin; isOwnEdit?: boolean }): string {
  if (origin) return t('Revoked {origin}', { origin: originLabel(origin) });
  return isOwnEdit ? t('Removed when Clawtray changed the config') : t('Removed outside the Access page');
}
