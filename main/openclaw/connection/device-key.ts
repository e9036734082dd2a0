// The key and token with which Clawtray is a paired device of a gateway that is not on our loopback.
import { createPublicKey, generateKeyPairSync, sign } from 'node:crypto';
import type { GatewayClientOptions } from '@openclaw/gateway-client';
import { messageOf } from '../../../common/errors.ts';
import type { Context } from '../../base/context.ts';
import { sha256 } from '../../base/files.ts';

const KEY_ENTRY = 'device-key';

const rawKey = (pem: string): string => createPublicKey(pem).export({ format: 'jwk' }).x!;

const tokenEntryOf = (gatewayKey: string): string => `device-token/${gatewayKey}`;

export const wasPaired = async ({ keychain }: Context, gatewayKey: string): Promise<boolean> =>
  (await keychain.get('own', [tokenEntryOf(gatewayKey)]))[0] !== null;

/** Clawtray as a paired device of one gateway. Its key and the token that it is issued are in the keychain. */
export async function deviceOptions(
  { keychain, alerts }: Pick<Context, 'keychain' | 'alerts'>,
  gatewayKey: string,
): Promise<GatewayClientOptions> {
  const tokenEntry = tokenEntryOf(gatewayKey);
  let [privateKeyPem, issued] = await keychain.get('own', [KEY_ENTRY, tokenEntry]);
  if (!privateKeyPem) {
    privateKeyPem = String(
      generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }),
    );
    await keychain.set('own', { [KEY_ENTRY]: privateKeyPem });
  }
  const publicKeyPem = String(createPublicKey(privateKeyPem).export({ type: 'spki', format: 'pem' }));
  const keep = (next: string | null): void => {
    if (next === issued) return;
    issued = next;
    (next ? keychain.set('own', { [tokenEntry]: next }) : keychain.delete('own', [tokenEntry])).catch(
      (error) => alerts.warn(messageOf(error)),
    );
  };
  return {
    mode: 'ui',
    deviceIdentity: {
      deviceId: sha256(Buffer.from(rawKey(publicKeyPem), 'base64url')),
      publicKeyPem,
      privateKeyPem,
    },
    hostDeps: {
      signDevicePayload: (pem, payload) => sign(null, Buffer.from(payload), pem).toString('base64url'),
      publicKeyRawBase64UrlFromPem: rawKey,
      loadDeviceAuthToken: () => (issued ? JSON.parse(issued) : null),
      storeDeviceAuthToken: ({ token, scopes }) => keep(JSON.stringify({ token, scopes })),
      clearDeviceAuthToken: () => keep(null),
    },
  };
}
