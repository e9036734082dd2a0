// Replies that the real gateway gives only in a race, and those of releases that have processes in place of tasks.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { abortWork } from '../../../../main/features/gateway/abort-work.ts';
import { fakeLink } from '../../../support/fake-link.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const NOTHING = { inGateway: [], detached: [] };
const IDLE = {
  'sessions.list': () => ({ sessions: [{ key: 'agent:main:idle' }] }),
  'sessions.abort': () => ({}),
};
const NO_TASKS = { 'tasks.list': () => ({ tasks: [] }), 'tasks.cancel': () => ({}) };

async function abort(methods) {
  const left = abortWork(fakeLink(methods));
  await vi.runAllTimersAsync();
  return left;
}

test('each agent’s global run is aborted, also where the gateway folds them into one row', async () => {
  const running = new Set(['main', 'work']);
  const left = await abort({
    ...NO_TASKS,
    'agents.list': () => ({ defaultId: 'main', agents: [{ id: 'main' }, { id: 'work' }] }),
    'sessions.list'({ activeOnly, includeGlobal, agentId = 'main' }) {
      if (activeOnly)
        throw new Error("invalid sessions.list params: at root: unexpected property 'activeOnly'");
      return {
        sessions: includeGlobal ? [{ key: 'global', agentId, hasActiveRun: running.has(agentId) }] : [],
      };
    },
    'sessions.abort': ({ agentId }) => running.delete(agentId),
  });
  expect([left, running.size]).toEqual([NOTHING, 0]);
});

test('a run that goes on after the gateway has agreed is named', async () => {
  const sessions = [{ key: 'k', label: 'Research', status: 'running' }];
  expect(await abort({ ...IDLE, ...NO_TASKS, 'sessions.list': () => ({ sessions }) })).toEqual({
    ...NOTHING,
    inGateway: ['Research: It is still running.'],
  });
});

test('tasks are listed again while they keep changing, page by page, and a refused cancel is named', async () => {
  let refusals = 2;
  const tasks = new Map(['a', 'b', 'c'].map((id) => [id, { id, title: `Task ${id}` }]));
  const left = await abort({
    ...IDLE,
    'tasks.list'({ cursor = '0' }) {
      if (refusals-- > 0) throw Object.assign(new Error('did not stabilize'), { retryable: true });
      const next = Number(cursor) + 2;
      return {
        tasks: [...tasks.values()].slice(next - 2, next),
        nextCursor: next < tasks.size ? `${next}` : null,
      };
    },
    'tasks.cancel': ({ taskId }) =>
      taskId === 'b'
        ? { cancelled: false, reason: 'controlled by its native harness' }
        : { cancelled: tasks.delete(taskId) },
  });
  expect([left.inGateway, [...tasks.keys()]]).toEqual([['Task b: controlled by its native harness'], ['b']]);
});

test('without tasks, the processes of idle conversations are stopped, and what stays may outlive the gateway', async () => {
  const process = (processId, status) => ({ processId, instanceId: 'i', name: processId, status });
  const processes = [
    process('server', 'running'),
    process('build', 'completed'),
    process('tunnel', 'detached'),
  ];
  const stopped = [];
  const left = await abort({
    ...IDLE,
    'sessions.processes.list': () => ({ sessionId: 's', processes, truncated: false }),
    'sessions.processes.stop'(params) {
      stopped.push(params);
      processes[0].status = 'killed';
      return { requested: params.processId === 'server' };
    },
  });
  expect(left).toEqual({ inGateway: [], detached: ['tunnel: The gateway gives no reason.'] });
  expect(stopped[0]).toEqual({
    key: 'agent:main:idle',
    sessionId: 's',
    processId: 'server',
    instanceId: 'i',
  });
  expect(stopped.map(({ processId }) => processId)).not.toContain('build');
});

test('with neither, nothing is claimed of commands in the background', async () =>
  expect((await abort(IDLE)).detached).toEqual([expect.stringContaining('cannot list or stop')]));

test('a kind of work that we have no list of is named in the gateway’s words', async () => {
  const blockers = [
    { kind: 'root-request', message: '1 active gateway request(s)' },
    { kind: 'voice-call', message: '1 call in progress' },
  ];
  const left = await abort({
    ...IDLE,
    ...NO_TASKS,
    'gateway.restart.preflight': () => ({ safe: false, blockers }),
  });
  expect(left).toEqual({ ...NOTHING, inGateway: ['1 call in progress'] });
});

test('a gateway that does not answer is not waited for', async () =>
  expect((await abort({ ...NO_TASKS, 'sessions.list': () => new Promise(() => {}) })).inGateway).toEqual([
    'The gateway has not answered yet.',
  ]));

test.each([
  ['a status that we do not know', { key: 'k', status: 'waiting-for-tool' }],
  ['a place in the queue', { key: 'k', status: 'queued' }],
])('a run with %s is aborted', async (_name, row) => {
  const sessions = [
    row,
    { key: 'ended', status: 'done' },
    { key: 'idle', status: 'new', hasActiveRun: false },
  ];
  const aborted = [];
  const left = await abort({
    ...NO_TASKS,
    'sessions.list': () => ({ sessions }),
    'sessions.abort': ({ key }) => (aborted.push(key), sessions.shift()),
  });
  expect([left, aborted]).toEqual([NOTHING, ['k']]);
});

test('a conversation whose row cannot be read is named, for its run and for its commands', async () => {
  const sessions = [
    { ref: { id: 1 }, label: 'Research', hasActiveRun: true },
    { ref: { id: 2 }, label: 'Idle', hasActiveRun: false },
  ];
  expect(
    await abort({
      ...IDLE,
      'sessions.list': () => ({ sessions }),
      'sessions.processes.list': () => ({ processes: [] }),
      'sessions.processes.stop': () => ({}),
    }),
  ).toEqual({
    inGateway: ['Research: Clawtray cannot read this entry.'],
    detached: ['Research', 'Idle'].map(
      (name) => `The gateway did not list all of the commands that ${name} is running.`,
    ),
  });
});

test.each([
  [[{ kind: 'voice-call', count: 1 }], 'voice-call'],
  [{ kind: 'voice-call', message: '1 call' }, 'voice-call'],
  [undefined, 'Clawtray cannot read this entry.'],
])('a gateway that is busy with %j is not taken for idle', async (blockers, words) =>
  expect(
    await abort({ ...IDLE, ...NO_TASKS, 'gateway.restart.preflight': () => ({ safe: false, blockers }) }),
  ).toEqual({ ...NOTHING, inGateway: [expect.stringContaining(words)] }),
);

test('a list of agents in another shape keeps no run from being aborted', async () => {
  const sessions = [{ key: 'global', hasActiveRun: true }];
  const left = await abort({
    ...NO_TASKS,
    'agents.list': () => ({ agents: [{ id: 'main', isDefault: true }] }),
    'sessions.list': () => ({ sessions }),
    'sessions.abort': () => sessions.pop(),
  });
  expect([left, sessions]).toEqual([NOTHING, []]);
});

test('a run that the end of a command starts is aborted too', async () => {
  const [tasks, sessions] = [[{ id: 'build' }], []];
  const left = await abort({
    'sessions.list': () => ({ sessions }),
    'sessions.abort': () => sessions.pop(),
    'tasks.list': () => ({ tasks }),
    'tasks.cancel'() {
      setTimeout(() => sessions.push({ key: 'woken', hasActiveRun: true }), 50);
      return { cancelled: Boolean(tasks.pop()) };
    },
  });
  expect([left, sessions]).toEqual([NOTHING, []]);
});

test('a gateway that takes seconds to answer still has its runs aborted', async () => {
  const sessions = [{ key: 'busy', hasActiveRun: true }];
  const left = await abort({
    ...NO_TASKS,
    'sessions.list': () => new Promise((resolve) => setTimeout(resolve, 6000, { sessions })),
    'sessions.abort': () => sessions.pop(),
  });
  expect([left, sessions]).toEqual([NOTHING, []]);
});
