import { expect, test } from 'vitest';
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

test('approvals are turned on where they were turned off', () => {
  const section = { accounts: { Work: { execApprovals: { enabled: false } } } };
  expect(approvalGap(config('telegram', section, 'telegram:7'), 'telegram', 'work').setting.join('.')).toBe(
    'channels.telegram.accounts.Work.execApprovals.enabled',
  );
});
