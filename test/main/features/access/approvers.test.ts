import { expect, test } from 'vitest';
import { asOwner, personOf } from '../../../../main/features/access/senders.ts';
import { approvalGap } from '../../../../main/openclaw/config/approvers.ts';

const config = (channel, section, ...ownerAllowFrom) => ({
  channels: { [channel]: section },
  commands: { ownerAllowFrom },
});

test.each([
  ['telegram', {}, [], 'approver'],
  ['telegram', {}, ['whatsapp:+15550100'], 'approver'],
  ['telegram', {}, ['telegram:*', '*', ' '], 'approver'],
  ['telegram', {}, [' Telegram:7'], undefined],
  ['telegram', {}, ['tg:7'], undefined],
  ['telegram', {}, [7], undefined],
  ['telegram', {}, ['telegram:tg:7'], undefined],
  ['telegram', {}, ['@ann', 'telegram:ann', 'telegram:-1007', 'telegram:user:7', '+15550100'], 'approver'],
  ['telegram', { execApprovals: { approvers: ['@ann'] } }, [], 'approver'],
  ['telegram', { execApprovals: { approvers: [7] } }, [], undefined],
  ['telegram', { execApprovals: { enabled: false } }, ['telegram:7'], 'off'],
  ['telegram', { accounts: { Work: { execApprovals: { approvers: ['7'] } } } }, [], undefined],
  ['discord', {}, ['discord:7'], 'off'],
  ['slack', { execApprovals: { enabled: 'auto' } }, ['slack:U7'], undefined],
  ['whatsapp', {}, [], undefined],
  ['constructor', {}, [], undefined],
])('on %s with %j and the owners %j, what is missing is %s', (channel, section, owners, cause) =>
  expect(approvalGap(config(channel, section, ...owners), channel, 'work')?.cause).toBe(cause),
);

test.each([
  ['Work', 'work'],
  ['My Work', 'my-work'],
  ['My Work', 'My Work'],
])('approvals are turned on where they were turned off: in %s for %s', (key, id) => {
  const section = { accounts: { [key]: { execApprovals: { enabled: false } } } };
  expect(approvalGap(config('telegram', section, 'telegram:7'), 'telegram', id).setting.join('.')).toBe(
    `channels.telegram.accounts.${key}.execApprovals.enabled`,
  );
});

test('a sender is one person, and one owner, however the config spells their channel', () => {
  for (const entry of ['7', 'tg:7', ' Telegram:7'])
    expect([personOf('telegram', entry), asOwner('telegram', entry)]).toEqual(['telegram:7', 'telegram:7']);
  for (const entry of ['ann', '@ann', '-1007', 'tg:*']) expect(asOwner('telegram', entry)).toBeUndefined();
  expect(asOwner('matrix', '@ann:example.org')).toBe('matrix:@ann:example.org');
});
