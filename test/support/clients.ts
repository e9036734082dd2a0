// Other parties on a real gateway: an operator that asks for approvals, and devices that pair.
import { createHash, createPublicKey, generateKeyPairSync, sign } from 'node:crypto';
import { GatewayClient } from '@openclaw/gateway-client';
import { observable } from '../../common/observable.ts';
import { waitFor } from './wait.ts';

function connect(gateway, options) {
  return new Promise((resolve, reject) => {
    const client = new GatewayClient({
      url: `ws://127.0.0.1:${gateway.port}`,
      token: gateway.token,
      minProtocol: 3,
      maxProtocol: 4,
      deviceIdentity: null,
      ...options,
      onHelloOk: (hello) => resolve(Object.assign(client, { hello })),
      onConnectError: (error) => {
        reject(error);
        client.stop();
      },
    });
    client.start();
  });
}

export const connectOperator = (gateway, options = {}) =>
  connect(gateway, { scopes: ['operator.admin'], ...options });

/** For calling the functions of `openclaw/api` over that client. `heard` is told of each reply. */
export const linkTo = (client, heard = () => {}) => ({
  state: observable({ phase: 'connected', session: 1 }),
  has: (method) => client.hello.features.methods.includes(method),
  async request(method, params = {}, timeoutMs = 120_000) {
    const reply = await client.request(method, params, { timeoutMs });
    heard(method, reply);
    return reply;
  },
});

const rawKey = (pem) => createPublicKey(pem).export({ format: 'jwk' }).x;

/** A device with a key of its own. `connect` rejects with PAIRING_REQUIRED until it is approved. */
export function newDevice(gateway, name) {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519', {
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
  const id = createHash('sha256')
    .update(Buffer.from(rawKey(publicKey), 'base64url'))
    .digest('hex');
  return {
    id,
    connect: (options = {}) =>
      connect(gateway, {
        role: 'node',
        mode: 'node',
        clientName: 'node-host',
        clientDisplayName: name,
        scopes: [],
        deviceIdentity: { deviceId: id, publicKeyPem: publicKey, privateKeyPem: privateKey },
        hostDeps: {
          signDevicePayload: (key, payload) => sign(null, Buffer.from(payload), key).toString('base64url'),
          publicKeyRawBase64UrlFromPem: rawKey,
        },
        ...options,
      }),
  };
}

/** Resolves once the gateway runs a later config than `hash`. Its lists show that config sooner. */
export const configApplied = (request, hash) =>
  waitFor(async () => {
    const now = await request('config.get', {});
    return now.hash !== hash && now.configRevisionHash === now.appliedConfigHash;
  });
