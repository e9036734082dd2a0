// A QR login through the gateway's own methods, as WhatsApp's is.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import { LOGIN_WAIT_MS, startLogin } from '../../openclaw/api/channels.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { Unsupported } from '../../runtime/resource.ts';
import { LoginExpired, type LoginFlow } from './login-flow.ts';

/** WhatsApp's first code lasts 60 s and later ones 20 s; each is normally replaced before this. */
const CODE_LIFETIME_MS = 60_000;

/** The gateway's own QR login, which WhatsApp and most plugins offer. */
export async function rpcLogin(
  link: Link,
  { channel, accountId, signal, show }: LoginFlow & { accountId: string },
  force: boolean,
): Promise<void> {
  const { first: started, next } = await startLogin(link, { channel, accountId }, force).catch((error) => {
    if (error instanceof Unsupported || /not (available|supported)/.test(messageOf(error))) {
      throw new Error(
        t(
          '{channel} offers no QR login, or its plugin is not installed. Install it under Channels, or run “openclaw channels add”.',
          { channel },
        ),
      );
    }
    throw error;
  });
  if (started.connected) return;
  if (!started.qrDataUrl) throw new Error(started.message);
  let code = started.qrDataUrl;
  show(code, CODE_LIFETIME_MS);
  while (!signal.aborted) {
    const askedAt = performance.now();
    const { connected, qrDataUrl, message } = await next(code);
    if (connected) return;
    if (qrDataUrl && qrDataUrl !== code) {
      code = qrDataUrl;
      show(code, CODE_LIFETIME_MS);
    } else if (/expired/i.test(message)) throw new LoginExpired();
    else if (qrDataUrl || /still waiting/i.test(message) || performance.now() - askedAt >= LOGIN_WAIT_MS)
      await sleep(500);
    else throw new Error(message);
  }
}
