// The setup code with which OpenClaw's phone app pairs.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

export type Access = 'full' | 'limited' | 'node';

/** It carries a credential, so it goes to the window that asked and nowhere else: not the snapshot, not a log. */
export interface SetupCode {
  qr: string[];
  /** What was granted, which may be less than was asked for. */
  access: Access;
  address: string;
  expiresAt: number;
}

const reply = z.object({
  setupCode: z.string(),
  gatewayUrl: z.string(),
  access: z.enum(['full', 'limited', 'node']).optional(),
  expiresAtMs: z.number().optional(),
});

/** For gateways that do not say. */
const LIFETIME_MS = 5 * 60_000;

export async function setupCode(link: Link, access: Access): Promise<SetupCode> {
  const params = { includeQr: false, bootstrapProfile: access === 'full' ? undefined : access };
  const found = await link.request('device.pair.setupCode', params).then(reply.parse, (error) => {
    if (/loopback/.test(messageOf(error))) {
      throw new Error(
        t(
          'The gateway listens only on this computer, so a phone cannot reach it. Turn on Tailscale Serve (gateway.tailscale.mode: "serve"), or set gateway.bind to "lan" on a network that you trust.',
        ),
      );
    }
    throw /unknown method/.test(messageOf(error))
      ? new Error(t('This gateway is too old to make a setup code here. Run “openclaw qr”.'))
      : error;
  });
  const { qrRows } = await import('./qr.ts');
  return {
    qr: qrRows(found.setupCode),
    access: found.access ?? access,
    address: nameOf(found.gatewayUrl),
    expiresAt: found.expiresAtMs ?? Date.now() + LIFETIME_MS,
  };
}
