// The setup code with which OpenClaw's phone app pairs.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { toOurTime } from '../../openclaw/api/clock.ts';
import { makeSetupCode } from '../../openclaw/api/devices.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { Unsupported } from '../../runtime/resource.ts';

const ACCESSES = ['full', 'limited', 'node'] as const;
export type Access = (typeof ACCESSES)[number];

/** It carries a credential, so it goes to the window that asked and nowhere else: not the snapshot, not a log. */
export interface SetupCode {
  qr: string[];
  /** What was granted, which may be less than was asked for. */
  access: Access;
  address: string;
  expiresAt: number;
}

/** For gateways that do not say. */
const LIFETIME_MS = 5 * 60_000;

export async function setupCode(link: Link, access: Access): Promise<SetupCode> {
  const found = await makeSetupCode(link, access === 'full' ? undefined : access).catch((error) => {
    if (/loopback/.test(messageOf(error))) {
      throw new Error(
        t(
          'The gateway listens only on this computer, so a phone cannot reach it. Turn on Tailscale Serve (gateway.tailscale.mode: "serve"), or set gateway.bind to "lan" on a network that you trust.',
        ),
      );
    }
    throw error instanceof Unsupported
      ? new Error(t('This version of OpenClaw does not let Clawtray create a setup code. Run “openclaw qr”.'))
      : error;
  });
  const { qrRows } = await import('./qr.ts');
  return {
    qr: qrRows(found.setupCode),
    // One that we do not know may allow anything.
    access: found.access ? (ACCESSES.find((known) => known === found.access) ?? 'full') : access,
    address: nameOf(found.gatewayUrl),
    expiresAt: found.expiresAtMs ? toOurTime(link, found.expiresAtMs) : Date.now() + LIFETIME_MS,
  };
}
