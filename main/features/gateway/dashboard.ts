// The address at which OpenClaw's dashboard opens.
import { t } from '../../../common/i18n.ts';
import { dashboardLink } from '../../openclaw/cli/gateway.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import type { GatewayState } from '../../openclaw/connection/gateway.ts';

interface Conversation {
  key: string;
  agentId: string;
}

/**
 * The dashboard's address, signed in by a link that works once. The shared token is never put in one,
 * since it would pass through the browser's arguments and history; without a hand-off the page asks for it.
 */
async function frontPage(openclaw: OpenClaw, { connection, port, remote }: GatewayState): Promise<string> {
  if (connection.phase !== 'connected')
    throw new Error(t('The gateway is not connected. Try again once it is.'));
  if (remote) return remote.replace(/^ws/, 'http');
  return dashboardLink(openclaw).catch(() => `http://127.0.0.1:${port}/`);
}

/** As OpenClaw's page on the dashboard's addresses spells a conversation's key. */
function pathOf({ key, agentId }: Conversation): string[] {
  const rest = key === 'global' ? [] : key.replace(/^agent:[^:]+:/, '').split(':');
  if (!rest.length || rest.join() === 'main') return [agentId];
  const literal = rest.map((part) =>
    part === '.' ? '~dot' : part === '..' ? '~dotdot' : part.replace(/^~/, '~~'),
  );
  return [agentId, ...(rest.length === 1 ? ['~key'] : []), ...literal];
}

export async function dashboardUrl(
  openclaw: OpenClaw,
  gateway: GatewayState,
  conversation?: Conversation,
): Promise<string> {
  const front = await frontPage(openclaw, gateway);
  if (!conversation) return front;
  const url = new URL(front);
  url.pathname = [
    url.pathname.replace(/\/$/, ''),
    'chat',
    ...pathOf(conversation).map(encodeURIComponent),
  ].join('/');
  return url.href;
}
