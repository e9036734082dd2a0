// A stand-in for multi-openim-channel in the real gateway, with the account fields that its README names.
// It reaches no server. Its schema takes only `ws://` addresses, so that a test can have an account refused.
import { join } from 'node:path';
import { writeFile } from './home.ts';

export const openImToken = (exp) =>
  `e30.${Buffer.from(JSON.stringify({ UserID: 'planted', exp })).toString('base64url')}.c2ln`;

export function writeOpenImPlugin(folder) {
  const id = 'multi-openim';
  const text = { type: 'string' };
  const account = {
    type: 'object',
    additionalProperties: false,
    required: ['token', 'wsAddr', 'apiAddr'],
    properties: { token: text, wsAddr: { ...text, pattern: '^ws://' }, apiAddr: text },
  };
  const schema = {
    type: 'object',
    properties: { accounts: { type: 'object', additionalProperties: account } },
  };
  writeFile(join(folder, 'package.json'), {
    name: 'multi-openim-channel',
    version: '0.2.0',
    type: 'module',
    openclaw: { extensions: ['./index.js'] },
  });
  writeFile(join(folder, 'openclaw.plugin.json'), {
    id,
    channels: [id],
    channelConfigs: { [id]: { schema } },
    configSchema: { type: 'object' },
  });
  writeFile(
    join(folder, 'index.js'),
    `const id = '${id}';
     const plugin = {
       id,
       meta: { id, label: id, selectionLabel: id, docsPath: '/', blurb: '' },
       capabilities: { chatTypes: ['direct', 'group'] },
       config: {
         listAccountIds: (config) => Object.keys(config.channels?.[id]?.accounts ?? {}),
         resolveAccount: (config, accountId) => ({ accountId, ...config.channels?.[id]?.accounts?.[accountId] }),
       },
       gateway: { startAccount: ({ abortSignal }) => new Promise((done) => (abortSignal.onabort = done)) },
     };
     export default { id, register: (api) => api.registerChannel({ plugin }) };`,
  );
  return folder;
}
