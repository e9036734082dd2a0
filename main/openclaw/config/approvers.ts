// Who owns the assistant, and whether a command that is asked for in a chat can be approved at all. OpenClaw waits for
// an answer only if that chat could give one itself. Otherwise the run goes on, and its end cancels the request.
import { withoutChannel } from '../../../common/claims.ts';
import { get, isTree, valueAt, type Json, type Path } from '../../base/json.ts';
import { accountIdOf, entryOf } from './channel-accounts.ts';

export const OWNERS: Path = ['commands', 'ownerAllowFrom'];

/** The channels whose docs give them `execApprovals`, and whether that is on unless it says otherwise. */
const NATIVE: Record<string, boolean> = { telegram: true, discord: false, slack: false };

/** `approver`: nobody may approve in that chat. `off`: its approvals are turned off, at `setting`. */
export type ApprovalGap = { cause: 'approver' } | { cause: 'off'; setting: Path };

const entries = (list: Json | undefined): string[] =>
  [list ?? []].flat().flatMap((entry) => (typeof entry !== 'object' && String(entry).trim()) || []);

/** The entry of `commands.ownerAllowFrom` that names a sender. */
export const ownerEntry = (channel: string, id: string): string =>
  `${channel}:${withoutChannel(channel, id)}`;

/** Telegram goes by a person's number alone: a username or a group is nobody. OpenClaw ignores a wildcard. */
export function namesOnePerson(channel: string, entry: string): boolean {
  const id = withoutChannel(channel, entry);
  return channel === 'telegram' ? /^\d+$/.test(id) : !/^(\*$|accessGroup:|@[^:]+$)/.test(id);
}

/** An id without a channel counts on each. */
export const hasOwnerOn = (config: Json, channel: string): boolean =>
  entries(valueAt(config, OWNERS)).some(
    (entry) =>
      (!entry.includes(':') || withoutChannel(channel, entry) !== entry) && namesOnePerson(channel, entry),
  );

export function approvalGap(config: Json, channel: string, accountId = 'default'): ApprovalGap | undefined {
  if (!Object.hasOwn(NATIVE, channel)) return undefined;
  const entry = isTree(config) ? entryOf(config, channel, accountIdOf(accountId)) : undefined;
  const own = entry && [...entry, 'execApprovals'];
  const place = own && valueAt(config, own) ? own : ['channels', channel, 'execApprovals'];
  const approvals = valueAt(config, place);
  const hasApprover = entries(get(approvals, 'approvers')).some((entry) => namesOnePerson(channel, entry));
  if (!hasApprover && !hasOwnerOn(config, channel)) return { cause: 'approver' };
  const isOn = get(approvals, 'enabled') ?? NATIVE[channel];
  return isOn ? undefined : { cause: 'off', setting: [...place, 'enabled'] };
}
