import { expect, test } from 'vitest';
import { addOpenImAccount, tryOpenImToken } from '../../../../main/features/channels/openim.ts';
import { withValue } from '../../../../main/base/json.ts';
import { createLock } from '../../../../main/runtime/lock.ts';
import { fakeLink } from '../../../support/fake-link.ts';
import { openImToken } from '../../../support/openim-plugin.ts';
import { TURN } from '../../../support/turn.ts';

const FIELDS = { wsAddr: 'wss://im.example/ws', apiAddr: 'http://[::1]:10002', token: openImToken(4e9) };
const WITH_ONE = { channels: { 'multi-openim': { accounts: { Home: { token: 'a.b.c' } } } } };

/** Resolves to the config afterwards, and the refusal if there was one. */
async function add(before, fields, issues = async () => []) {
  let config = before;
  const editor = {
    set: async (_turn, edits) => edits.forEach((edit) => (config = withValue(config, ...edit))),
  };
  const account = { accountId: 'work', ...FIELDS, ...fields };
  const deps = { profile: { stateDir: '/nowhere' }, config: { value: () => before }, editor };
  const error = await addOpenImAccount(deps, TURN, issues, account).catch(String);
  return { config, error };
}

test('an account joins the others, whatever else is wrong with the config', async () => {
  const { config } = await add(WITH_ONE, { wsAddr: `${FIELDS.wsAddr}/` }, async () => [
    { raw: 'tools.x: unknown' },
  ]);
  expect(config.channels['multi-openim'].accounts).toEqual({ Home: { token: 'a.b.c' }, work: FIELDS });
});

test.each([
  ...['', '__proto__', 'constructor', 'a.b', '../a', 'Work', '$include', '工作', 'a'.repeat(65)].map(
    (accountId) => [{ accountId }, /Choose another account name/],
  ),
  [{ accountId: 'home' }, /already exists/],
  ...[
    'im.example',
    'https://im.example',
    'ws://',
    'ws://a:b@im.example',
    'ws://a?token=1',
    'ws://a:99999',
    'ws://a/${KEY}',
    'ws://a b',
  ].map((wsAddr) => [{ wsAddr }, /WebSocket address must/]),
  ...['ws://im.example', 'file:///etc', 'localhost:10002'].map((apiAddr) => [
    { apiAddr },
    /API address must/,
  ]),
  [{ token: 'im.example.com' }, /not an OpenIM token/],
  [{ token: 'Bearer a.b.c' }, /not an OpenIM token/],
  [{ token: openImToken(1000) }, /already expired/],
])('%j is refused, and nothing is written', async (fields, words) =>
  expect(await add(WITH_ONE, fields)).toEqual({ config: WITH_ONE, error: expect.stringMatching(words) }),
);

test.each([{}, { channels: { telegram: {} } }, WITH_ONE])(
  'an account that OpenClaw refuses leaves %j as it was',
  async (config) => {
    const issue = "channels.multi-openim.accounts.work: must have required property 'userID'";
    expect(await add(config, {}, async () => [{ raw: issue, words: issue }])).toEqual({
      config,
      error: expect.stringContaining(issue),
    });
    const unasked = await add(config, {}, () => Promise.reject(new Error('no OpenClaw')));
    expect(unasked).toEqual({ config, error: expect.stringContaining('no OpenClaw') });
  },
);

test.each([
  ['connected', 'old token was restored', 4e9],
  ['down', 'token is saved', 5e9],
])('an account that is %s, and does not connect with a new token: the %s', async (state, words, kept) => {
  const path = ['channels', 'multi-openim', 'accounts', 'work', 'token'];
  let tree = withValue({}, path, openImToken(4e9));
  const deps = {
    profile: { stateDir: '/nowhere' },
    config: { value: () => tree, reload: () => ({ revision: JSON.stringify(tree) }) },
    editor: { set: async (_turn, [edit]) => (tree = withValue(tree, ...edit)) },
    gateway: { link: fakeLink({}) },
    lock: createLock(),
  };
  const health = {
    accountsOf: () => [{ id: 'work', state }],
    control: () => Promise.reject(new Error('The account has not connected.')),
  };
  await expect(tryOpenImToken(deps, health, TURN, 'work', openImToken(5e9))).rejects.toThrow(words);
  expect(tree).toEqual(withValue({}, path, openImToken(kept)));
});
