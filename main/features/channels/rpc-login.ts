// A QR login through the gateway's own methods, as WhatsApp's is.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { LoginExpired, type LoginFlow } from './login-flow.ts';

const reply = z.object({
  connected: z.boolean().optional(),
  qrDataUrl: z.string().optional(),
  sessionKey: z.string().optional(),
  message: z.string().default(''),
});

const WAIT_MS = 30_000;
/** WhatsApp's first code lasts 60 s and later ones 20 s; each is normally replaced before this. */
const CODE_LIFETIME_MS = 60_000;

/** The gateway's own QR login, which WhatsApp and most plugins offer. */
export async function rpcLogin(
  link: Link,
  { channel, accountId, signal, show }: LoginFlow,
  force: boolean,
): Promise<void> {
  let which: object = { channel, accountId };
  const ask = async (method: string, params: object): Promise<z.output<typeof reply>> =>
    reply.parse(await link.request(method, { ...which, ...params, timeoutMs: WAIT_MS }, WAIT_MS * 2));

  const started = await ask('web.login.start', { force }).catch((error) => {
    if (/not (available|supported)/.test(messageOf(error))) {
      throw new Error(
        t(
          '{channel} offers no QR login, or its plugin is not installed. Install it under Channels, or run “openclaw channels add”.',
          { channel },
        ),
      );
    }
    // Older gateways cannot be told the channel, and use the only one that they had: WhatsApp.
    if (channel !== 'whatsapp' || !/unexpected property 'channel'/.test(messageOf(error))) throw error;
    which = { accountId };
    return ask('web.login.start', { force });
  });
  if (started.connected) return;
  let code = started.qrDataUrl;
  if (!code) throw new Error(started.message);
  show(code, CODE_LIFETIME_MS);
  while (!signal.aborted) {
    const askedAt = performance.now();
    const currentQrDataUrl: string | undefined = code.startsWith('data:') ? code : undefined;
    const { connected, qrDataUrl, message } = await ask('web.login.wait', {
      sessionKey: started.sessionKey,
      currentQrDataUrl,
    });
    if (connected) return;
    if (qrDataUrl && qrDataUrl !== code) {
      code = qrDataUrl;
      show(code, CODE_LIFETIME_MS);
    } else if (/expired/i.test(message)) throw new LoginExpired();
    else if (qrDataUrl || /still waiting/i.test(message) || performance.now() - askedAt >= WAIT_MS)
      await sleep(500);
    else throw new Error(message);
  }
}
