// Which conversation an approved sender would join, and the way to give each sender their own.
import type { Peer } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { entriesOf, get, type Json } from '../../base/json.ts';
import { isApplied, readGatewayConfig, waitUntilApplied } from '../../openclaw/api/config.ts';
import { SEPARATE_CONVERSATIONS, dmScopeOf } from '../../openclaw/config/dm-scope.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { LiveConfig } from '../../openclaw/config/live.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

export interface Conversation {
  /** It is the owner's own, as it is by default. */
  shared: boolean;
  /** Another sender is in it already, or may be. */
  crowded?: boolean;
  /** Separates the conversations, and approves once the gateway has. Absent where that cannot be done. */
  separateThen?<T>(turn: Turn, approve: () => Promise<T>): Promise<T>;
}

/** Looks into things for the senders who are waiting. With none, it does nothing. */
export type Conversations = (waiting: Peer[]) => Promise<(peer: Peer) => Conversation>;

function sendersInConfig(config: Json): string[] {
  const accounts = entriesOf(get(config, 'channels')).flatMap(([, channel]) => [
    channel,
    ...entriesOf(get(channel, 'accounts')).map(([, account]) => account),
  ]);
  const lists = accounts.flatMap((account) => [get(account, 'allowFrom'), get(account, 'dm.allowFrom')]);
  return [...lists, get(config, 'commands.ownerAllowFrom')].flatMap((list) => list ?? []).map(String);
}

/** An entry may have its channel in front, as in `telegram:7`. */
const isOther = (entry: string, { senderId }: Peer): boolean =>
  entry !== senderId && !entry.endsWith(`:${senderId}`);

export function localConversations(
  link: Link,
  config: LiveConfig,
  editor: ConfigEditor,
  /** Nothing while that is not known. */
  approvedSenders: () => string[] | undefined,
): Conversations {
  /** The file, except that conversations count as separate only once the gateway has applied that. */
  let inForce = config.value();
  let separating = 0;

  const separates = (peers: Peer[]) => (applied: Json) =>
    peers.every((peer) => !dmScopeOf(applied, peer).shared);

  async function separate(turn: Turn, peer: Peer): Promise<void> {
    await editor.set(turn, [[dmScopeOf(config.value(), peer).path, SEPARATE_CONVERSATIONS]]);
    if (await waitUntilApplied(link, separates([peer]))) return;
    throw new Error(
      t(
        'Nobody was approved, because the gateway has not yet applied the setting for separate conversations. Restart the gateway, then approve.',
      ),
    );
  }

  async function catchUp(waiting: Peer[]): Promise<void> {
    const onDisk = config.value();
    const separated = waiting.filter(
      (peer) => dmScopeOf(inForce, peer).shared && !dmScopeOf(onDisk, peer).shared,
    );
    if (!separated.length || (await isApplied(link, separates(separated)))) inForce = onDisk;
  }

  return async (waiting) => {
    // A request that is being answered must stay the same request.
    if (waiting.length && !separating) await catchUp(waiting);
    const anyShared = waiting.some((peer) => dmScopeOf(inForce, peer).shared);
    const paired = anyShared ? approvedSenders() : [];
    return (peer) => ({
      shared: dmScopeOf(inForce, peer).shared,
      crowded: !paired || [...paired, ...sendersInConfig(inForce)].some((entry) => isOther(entry, peer)),
      separateThen(turn, approve) {
        separating++;
        return separate(turn, peer)
          .then(approve)
          .finally(() => separating--);
      },
    });
  };
}

/** A gateway on another computer tells its config. Clawtray does not write that one. */
export function remoteConversations(link: Link): Conversations {
  let last: { key: string; config: Promise<Json> } | undefined;

  /** Asks again only when others are waiting, since senders are listed every second or so. */
  function configFor(waiting: Peer[]): Promise<Json> {
    const key = JSON.stringify(waiting);
    if (last?.key === key) return last.config;
    // OpenClaw's default is also the careful guess.
    const config = readGatewayConfig(link).then(
      (reply) => reply.config ?? null,
      () => null,
    );
    last = { key, config };
    return config;
  }

  return async (waiting) => {
    const config = waiting.length ? await configFor(waiting) : null;
    return (peer) => ({ shared: dmScopeOf(config, peer).shared });
  };
}
