import { afterEach, expect, test, vi } from 'vitest';
import { localConversations, remoteConversations } from '../../../../main/features/inbox/conversations.ts';
import { dmScopeOf } from '../../../../main/openclaw/config/dm-scope.ts';
import { withValue } from '../../../../main/base/json.ts';
import { fakeLink } from '../../../support/fake-link.ts';
import { TURN } from '../../../support/turn.ts';

afterEach(() => vi.useRealTimers());

const peer = { channel: 'telegram', accountId: 'work', senderId: '7' };
const binding = (match, dmScope) => ({
  agentId: 'a',
  match: { channel: 'telegram', ...match },
  session: { dmScope },
});
const separate = { session: { dmScope: 'per-peer' } };

test.each([
  [{}, 'session.dmScope', true],
  [separate, 'session.dmScope', false],
  [{ ...separate, bindings: [binding({ accountId: '*' }, 'main')] }, 'bindings.0.session.dmScope', true],
  [{ ...separate, bindings: [binding({}, 'main')] }, 'session.dmScope', false],
  [
    { bindings: [binding({ accountId: '*' }, 'per-peer'), binding({ accountId: 'work' })] },
    'session.dmScope',
    true,
  ],
  [
    { bindings: [binding({ accountId: '*', peer: { kind: 'group', id: '7' } }, 'per-peer')] },
    'session.dmScope',
    true,
  ],
  [
    {
      bindings: [
        binding({ accountId: 'work' }, 'main'),
        binding({ accountId: '*', peer: { kind: 'direct', id: '7' } }, 'per-peer'),
      ],
    },
    'bindings.1.session.dmScope',
    false,
  ],
])('with %j, %s decides, and shared is %s', (config, path, shared) =>
  expect(dmScopeOf(config, peer)).toEqual({ path: path.split('.'), shared }),
);

/** A gateway that never reloads, and so goes on answering for the config that it started with. */
function stuckGateway(initial, approved) {
  let onDisk = initial;
  const link = fakeLink({ 'config.get': () => ({ valid: true, config: initial }) });
  const editor = { set: async (_turn, [[path, value]]) => void (onDisk = withValue(onDisk, path, value)) };
  const conversations = localConversations(link, { value: () => onDisk }, editor, approved);
  return async () => (await conversations([peer]))(peer);
}

test.each([
  [{}, [], false],
  [{ commands: { ownerAllowFrom: ['telegram:7'] } }, [], false],
  [{}, ['8'], true],
  [{ channels: { discord: { accounts: { a: { dm: { allowFrom: [17] } } } } } }, [], true],
  [{}, undefined, true],
])('with %j and approved senders %j, another is there already: %s', async (config, senders, crowded) => {
  expect((await stuckGateway(config, () => senders)()).crowded).toBe(crowded);
});

test('nobody is approved, or told that conversations are separate, until the gateway has applied that', async () => {
  vi.useFakeTimers();
  const read = stuckGateway({}, () => ['8']);
  const approve = vi.fn();
  const refusal = expect((await read()).separateThen(TURN, approve)).rejects.toThrow(/Nobody was approved/);
  await vi.advanceTimersByTimeAsync(30_000);
  await refusal;
  expect(approve).not.toHaveBeenCalled();
  expect((await read()).shared).toBe(true);
});

test('a remote gateway is asked for its config, and is not offered a change to it', async () => {
  const read = async (request) =>
    (await remoteConversations(fakeLink({ 'config.get': request }))([peer]))(peer);
  expect(await read(async () => ({ config: separate }))).toEqual({ shared: false });
  expect(await read(() => Promise.reject(new Error('forbidden')))).toEqual({ shared: true });
});

test('a scope that we do not know is not taken for a conversation of their own', () =>
  expect(dmScopeOf({ session: { dmScope: 'per-channel' } }, peer).shared).toBe(true));
