// The address at which OpenClaw's dashboard opens.
import { t } from '../../../common/i18n.ts';
import { dashboardLink } from '../../openclaw/cli/gateway.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import type { GatewayState } from '../../openclaw/connection/gateway.ts';

/**
 * The dashboard's address, signed in by a link that works once. The shared token is never put in one,
 * since it would pass through the browser's arguments and history; without a hand-off the page asks for it.
 */
export async function dashboardUrl(
  openclaw: OpenClaw,
  { connection, port, remote }: GatewayState,
): Promise<string> {
  if (connection.phase !== 'connected')
    throw new Error(t('The gateway is not connected. Try again once it is.'));
  if (remote) return remote.replace(/^ws/, 'http');
  return dashboardLink(openclaw).catch(() => `http://127.0.0.1:${port}/`);
}
