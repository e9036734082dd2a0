import { expect, test } from 'vitest';
import { withValue } from '../../../../main/base/json.ts';
import {
  keepingDefaultAccount,
  settingOf,
  withKnownAccount,
} from '../../../../main/openclaw/config/channel-accounts.ts';
import { idleEdit } from '../../../../main/openclaw/config/own-start.ts';

const configOf = (chat) => ({ channels: { chat } });
const pathOf = (rest) => ['channels', 'chat', ...rest.split('.')];

function afterSetting(section, rest) {
  const edits = [...keepingDefaultAccount(configOf(section), pathOf(rest)), [pathOf(rest), 'NEW']];
  return edits.reduce((tree, edit) => withValue(tree, ...edit), configOf(section)).channels.chat;
}

test.each([
  [
    'what is the first account’s own goes with it, and the policies stay',
    { botToken: 'a', appToken: 'b', name: 'Home', webhookUrl: 'c', dmPolicy: 'pairing' },
    'accounts.work.botToken',
    {
      dmPolicy: 'pairing',
      accounts: {
        default: { botToken: 'a', appToken: 'b', name: 'Home', webhookUrl: 'c' },
        work: { botToken: 'NEW' },
      },
    },
  ],
  [
    'a login that OpenClaw does not move is inherited',
    { appId: 'a', appSecret: 'b' },
    'accounts.work.appSecret',
    { appId: 'a', appSecret: 'b', accounts: { default: {}, work: { appSecret: 'NEW' } } },
  ],
  [
    'there is no first account',
    { enabled: true },
    'accounts.work.token',
    { enabled: true, accounts: { work: { token: 'NEW' } } },
  ],
  ['it is the only account', { token: 'a' }, 'token', { token: 'NEW' }],
  [
    'the first account’s token becomes a reference beside a second',
    { token: 'a', accounts: { work: { token: 'b' } } },
    'token',
    { token: 'NEW', accounts: { default: {}, work: { token: 'b' } } },
  ],
  [
    'a named account uses the shared token',
    { token: 'a', accounts: { work: {} } },
    'token',
    { token: 'NEW', accounts: { work: {} } },
  ],
])('no account is lost when %s', (_name, section, rest, expected) => {
  expect(afterSetting(section, rest)).toEqual(expected);
});

test('an account is found under the config’s spelling, and made under OpenClaw’s', () => {
  const config = configOf({ accounts: { WORK: { token: 'a' } } });
  expect(settingOf(config, 'chat', 'work', 'token')).toEqual(pathOf('accounts.WORK.token'));
  expect(settingOf(config, 'chat', 'default', 'token')).toEqual(pathOf('accounts.default.token'));
  expect(withKnownAccount(config, pathOf('accounts.Work.token'))).toEqual(pathOf('accounts.WORK.token'));
  expect(withKnownAccount(config, pathOf('accounts.HOME.token'))).toEqual(pathOf('accounts.home.token'));
});

test.each([
  [{ token: 'a' }, 'default', [pathOf('defaultAccount'), 'default']],
  [{ accounts: { a: {} } }, 'a', [pathOf('accounts.a.enabled'), true]],
  [{ accounts: { a: { enabled: true } } }, 'a', [pathOf('accounts.a.enabled'), undefined]],
  [{ accounts: { a: { enabled: false } } }, 'a', undefined],
  [{ defaultAccount: 'other' }, 'default', undefined],
  [{}, 'listed-by-the-plugin', undefined],
  [undefined, 'default', undefined],
])('the edit that has %j restart %s changes no meaning', (section, accountId, edit) => {
  expect(idleEdit(configOf(section), { channel: 'chat', accountId })).toEqual(edit);
});
