// Whether direct messages share the owner's conversation: `session.dmScope`, unless a binding overrides it.
import type { Peer } from '../../../common/claims.ts';
import { get, textAt, valueAt, type Json, type Path } from '../../base/json.ts';

export const SEPARATE_CONVERSATIONS = 'per-account-channel-peer';
/** Any other scope, known or not, may put a sender in with others. */
const BY_PEER: unknown[] = ['per-peer', 'per-channel-peer', SEPARATE_CONVERSATIONS];

/** How closely a binding names the peer, as OpenClaw ranks them; 0 if it does not apply. */
function closeness(binding: Json, { channel, accountId, senderId }: Peer): number {
  const field = (name: string): string | undefined => textAt(binding, `match.${name}`)?.trim().toLowerCase();
  const account = field('accountId') ?? 'default';
  const applies =
    get(binding, 'type') !== 'acp' &&
    field('channel') === channel.toLowerCase() &&
    ['*', accountId.toLowerCase()].includes(account) &&
    !field('guildId') &&
    !field('teamId');
  if (!applies) return 0;
  if (!field('peer.id')) return account === '*' ? 1 : 2;
  if (!['direct', 'dm'].includes(field('peer.kind') ?? '')) return 0;
  if (field('peer.id') === '*') return 3;
  return field('peer.id') === senderId.toLowerCase() ? 4 : 0;
}

/** The setting that decides for this peer, and what it says. */
export function dmScopeOf(config: Json, peer: Peer): { path: Path; shared: boolean } {
  const bindings = get(config, 'bindings');
  const ranks = Array.isArray(bindings) ? bindings.map((binding) => closeness(binding, peer)) : [];
  const override = ['bindings', String(ranks.indexOf(Math.max(1, ...ranks))), 'session', 'dmScope'];
  const path = valueAt(config, override) ? override : ['session', 'dmScope'];
  return { path, shared: !BY_PEER.includes(valueAt(config, path)) };
}
