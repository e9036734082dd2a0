import { expect, test } from 'vitest';
import { questionEnding } from '../../../../main/features/inbox/endings.ts';
import { listCommands } from '../../../../main/features/inbox/exec.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const ASKED_AT = 2000;
const request = { command: 'ls', sessionKey: 'agent:main:main', turnSourceChannel: 'telegram' };
const OWNED = { commands: { ownerAllowFrom: ['telegram:7'] } };

test.each([
  ['ended by itself', { startedAt: ASKED_AT - 1, status: 'done' }, OWNED, true],
  ['was stopped', { startedAt: ASKED_AT - 1, status: 'killed', abortedLastRun: true }, {}, false],
  ['was followed by a queued message', { startedAt: ASKED_AT + 1, status: 'running' }, OWNED, false],
  ['was followed by one, with nobody to ask', { startedAt: ASKED_AT + 1, status: 'running' }, {}, true],
])(
  'OpenClaw is said not to have waited only if that shows: the run %s',
  async (_how, row, config, isTold) => {
    const link = fakeLink({
      'exec.approval.list': () => [{ id: 'a', expiresAtMs: 1, request }],
      'approval.get': () => ({
        approval: { status: 'cancelled', reason: 'run-aborted', createdAtMs: ASKED_AT },
      }),
      'sessions.list': () => ({ sessions: [{ key: request.sessionKey, ...row }] }),
    });
    const [asked] = await listCommands(link, String, config);
    const { resolution, wasUnawaited = false } = await asked.lookUpEnding();
    expect([resolution, wasUnawaited]).toEqual(['cancelled', isTold]);
  },
);

test.each([
  ['answered', 'plain-text', { resolution: 'answered', reason: 'Answered in a chat.' }],
  [
    'cancelled',
    'requester-inactive',
    { resolution: 'cancelled', reason: 'The agent’s run ended before anyone answered.' },
  ],
  ['cancelled', 'wait-timeout', { resolution: 'expired' }],
  ['answered', 'Ann', { resolution: 'answered', reason: 'Ended by Ann.' }],
])('a question that was %s by %s is told of in plain words', async (status, resolvedBy, ending) => {
  const link = fakeLink({ 'question.get': () => ({ question: { status, resolvedBy } }) });
  expect(await questionEnding(link, 'q')).toEqual(ending);
});
