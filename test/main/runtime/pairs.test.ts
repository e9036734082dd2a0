// Every pair of commands that write, from the table of commands. Their work is replaced by a pause.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { z } from 'zod';
import { startCore } from '../../support/core.ts';
import { startFakeGateway, QUIET } from '../../support/fake-gateway.ts';
import { makeHome } from '../../support/home.ts';

/** They change nothing of OpenClaw's that an update, a move or a Revert could lose or undo, or they must never wait. */
const WITHOUT_TURN =
  `snapshot watch open quit dismissAlert retryOperations diagnostics cancelUpgrade dismissUpgradeFailure
  findOpenClaw stopEverything logs exportLog pairWithGateway systemInfo pasteCredential retryKeychain
  saveSidecar
  openDashboard listProfiles discover relaunch check stopRun continueRun listRuns dismissProblem readAssistant refreshUsage listProviders
  readModels answerPrompt openSignIn closeAttempt answer strayClick readRequest readInbox decisions readHistory pause listAccess
  readAccess revocableApprovals keepAccess readDrift compareVersion checkVersion readChannels answerLogin cancelLogin inspectPlugin
  checkPlugins previewPluginUpdate listSecrets lockVault addGlovesSecret revokeGlovesSecret updateSettings checkSetup
  readSettings setSetting updateGuide latestReply sayHello testNotification autostart linkCommand update`.split(
    /\s+/,
  );

const WRITES_CONFIG =
  `doctor gatewayService carryOutUpgrade repairAuth connectProvider removeFallback makeOwner revertDrift restoreVersion
  copyVersion convertConfig addBot setBotToken installPlugin turnOnChannel updatePlugin repairPlugin isolateConversations addOpenImAccount setOpenImToken
  migrateSecrets restoreSecrets setSecret rotateToken moveResolver createConfig`.split(/\s+/);
const ALONE = ['doctor', 'gatewayService', 'carryOutUpgrade'];

let home, core, gateway, calls, deny;
const running = new Map();

/** Every choice of verb and switch that a schema allows. */
function samplesOf({ properties = {}, required = [] }, fixed) {
  const valuesOf = ({ enum: words, type }, name) =>
    name in fixed
      ? [fixed[name]]
      : (words ?? (type === 'boolean' ? [undefined, true] : [required.includes(name) ? 'x' : undefined]));
  return Object.entries(properties).reduce(
    (all, [name, schema]) =>
      all.flatMap((args) => valuesOf(schema, name).map((value) => ({ ...args, [name]: value }))),
    [{}],
  );
}

function begin({ name, args }) {
  const call = { told: [] };
  const waiter = { tell: (line) => call.told.push(line) };
  call.done = core.app
    .dispatch(name, args, 'window', waiter)
    .catch(({ message }) => (call.refusal = message));
  return call;
}
const tick = () => new Promise(setImmediate);

beforeAll(async () => {
  home = await makeHome({ openclaw: '/nowhere' });
  const pending = [
    { requestId: 'r', deviceId: 'd', ts: Date.now(), role: 'operator', scopes: ['operator.read'] },
  ];
  gateway = await startFakeGateway(home, { ...QUIET, 'device.pair.list': () => ({ pending, paired: [] }) });
  core = startCore(home);
  const { id } = await core.item(/./);
  const { commands } = core.app;
  calls = Object.entries(commands).flatMap(([name, spec]) =>
    samplesOf(spec.writes ? z.toJSONSchema(spec.args, { io: 'input' }) : {}, {
      id: name === 'decide' ? id : 'gateway',
      accounts: [{ channel: 'x', accountId: 'x' }],
    }).flatMap((args) => {
      const request = spec.writes?.(args);
      return request ? { name, args, reason: request.reason } : [];
    }),
  );
  deny = { name: 'decide', args: { id, verdict: 'deny' } };
  for (const [name, spec] of Object.entries(commands))
    if (spec.writes || name === 'stopEverything')
      spec.run = (_args, _origin, turn) => new Promise((end) => running.set(running.size, { turn, end }));
});
afterAll(async () => {
  await core.quit();
  gateway.close();
  await home.remove();
});

const mayWriteConfig = ({ turn }) => {
  try {
    turn.require('config');
    return true;
  } catch {
    return false;
  }
};

async function endAll(...begun) {
  for (let at = 0; at < running.size; at++) {
    running.get(at).end();
    await tick();
  }
  await Promise.all(begun.map(({ done }) => done));
  const count = running.size;
  running.clear();
  return count;
}

test('each command takes a turn, or is listed here as needing none', () => {
  const others = Object.keys(core.app.commands).filter((name) => !calls.some((call) => call.name === name));
  expect(others.toSorted()).toEqual(WITHOUT_TURN.toSorted());
});

test('of any two, the second runs beside the first only where that is safe, and is otherwise told who is in its way', async () => {
  expect(calls.length).toBeGreaterThan(40);
  for (const first of calls)
    for (const second of calls) {
      const [a, b] = [begin(first), begin(second)];
      await tick();
      const pair = JSON.stringify([first, second]);
      const isBeside = running.size === 2;
      if (WRITES_CONFIG.includes(first.name)) expect(mayWriteConfig(running.get(0)), pair).toBe(true);
      if (isBeside) {
        expect([first.name, second.name].toSorted(), pair).not.toEqual(['acceptDrift', 'revertDrift']);
        expect([...running.values()].every(mayWriteConfig), pair).toBe(false);
        expect(
          ALONE.filter((name) => name === first.name || name === second.name),
          pair,
        ).toEqual([]);
      } else expect(b.refusal ?? b.told[0], pair).toContain(first.reason);
      expect(await endAll(a, b), pair).toBe(b.refusal ? 1 : 2);
    }
});

test('Stop everything and Deny wait for none of them', async () => {
  for (const first of calls) {
    const begun = [first, { name: 'stopEverything', args: {} }, deny].map(begin);
    await tick();
    expect(running.size, first.name).toBe(3);
    await endAll(...begun);
  }
});
