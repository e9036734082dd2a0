// Real agent runs in the real gateway, with stand-ins for Telegram and for the model provider.
import { execFileSync } from 'node:child_process';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { GATEWAY_POLICY } from '../../../../main/features/gateway/service.ts';
import { databaseIn } from '../../../../main/openclaw/config/profile.ts';
import { ROOT, cli } from '../../../support/clawtray.ts';
import { connectOperator } from '../../../support/clients.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startNotifications } from '../../../support/desktop.ts';
import { makeHome } from '../../../support/home.ts';
import { startModel } from '../../../support/model.ts';
import { startTelegram } from '../../../support/telegram.ts';
import { HANG_MS, waitFor } from '../../../support/wait.ts';

let home, telegram, model, notes, core, operator, closeControl;
let answer = () => undefined;

/** Has the model call one tool. Returns the way to wait for what the tool tells it. */
function useTool(tool, input, send = () => telegram.message(7, 'Owner', `Use ${tool}`)) {
  let result;
  // A request without tools is one of the gateway's own, and no turn of the run.
  answer = ({ tools }) => {
    if (!tools) return undefined;
    answer = ({ messages, tools: offered }) => {
      if (!offered) return undefined;
      const blocks = messages.flatMap(({ content }) => content);
      result = JSON.stringify(blocks.findLast(({ type }) => type === 'tool_result')?.content);
      return { text: `Done with ${tool}` };
    };
    // The gateway offers most tools only through its catalogue.
    return tools.some(({ name }) => name === tool)
      ? { tool, input }
      : { tool: 'tool_call', input: { id: tool, args: input } };
  };
  send();
  return () => waitFor(() => result);
}

beforeAll(async () => {
  telegram = await startTelegram();
  model = await startModel((request) => answer(request));
  home = await makeHome({ telegram, audit: false });
  home.edit((config) => {
    model.configure(config);
    config.channels.telegram.allowFrom = ['7'];
    config.commands = { ownerAllowFrom: ['telegram:7'] };
    config.tools = { exec: { mode: 'ask' } };
  });
  await startBus(home);
  notes = await startNotifications(home);
  core = startCore(home);
  closeControl = await core.serve();
  await core.service('gateway', 'running');
  operator = await connectOperator(home);
});

afterAll(async () => {
  operator.stop();
  closeControl();
  await core.quit();
  for (const server of [telegram, model]) server.close();
  notes.stop();
  home.remove();
});

test('a change that the system agent proposes is a request like any other', async () => {
  answer = () => (
    (answer = () => undefined),
    { tool: 'openclaw', input: { message: 'config set logging.level debug' } }
  );
  telegram.message(7, 'Owner', 'Log more');
  const note = await notes.next(/system agent/);
  expect(note.body).toContain('set config logging.level to debug');
  // One that waits already when Clawtray connects is found by this.
  const input = JSON.stringify({ file: databaseIn(home.stateDir) });
  expect(
    JSON.parse(execFileSync(process.execPath, [join(ROOT, 'dist/database.cjs')], { input })).contents
      .hasProposals,
  ).toBe(true);
  notes.press(note, 'approve');
  await core.until(({ drift }) => drift.changes.some(({ path }) => path === 'logging.level'));
  await expect.poll(() => telegram.sent.map(({ text }) => text)).toContain('OK');
});

test('a plain command that the agent runs takes one click', async () => {
  const result = useTool('exec', { command: 'uname -s' });
  const note = await notes.next(/uname/);
  expect(note.body).toBe(`uname -s (in ${home.stateDir}/workspace)`);
  notes.press(note, 'approve');
  expect(await result()).toContain('Linux');
});

test('ask_user is answered by a button, and the run goes on with the answer', async () => {
  const options = [{ label: 'Staging (Recommended)', description: 'Safe to break' }, { label: 'Live' }];
  const result = useTool('ask_user', {
    questions: [{ id: 'target', header: 'Target', question: 'Deploy where?', options }],
  });
  const note = await notes.next(/Deploy where/);
  expect(note).toMatchObject({
    body: 'Deploy where? Staging (Recommended): Safe to break / Live',
    labels: ['Staging (Recommended)', 'Live', 'Skip', 'Open'],
  });
  notes.press(note, 'option-2');
  expect(await result()).toMatch(/answered.*target.*Live/);
});

test('the secrets tool is answered on standard input, and the secret shows up nowhere', async () => {
  const secret = ' planted answer with spaces ';
  const request = {
    action: 'request',
    name: 'SHOP_KEY',
    reason: 'To list orders',
    allowedHosts: ['shop.example'],
  };
  // On a chat channel, the gateway cancels the prompt unless it has a public address to link to.
  const send = () =>
    operator.request('chat.send', {
      sessionKey: 'main',
      message: 'Get the key',
      idempotencyKey: crypto.randomUUID(),
    });
  const result = useTool('secrets', request, send);
  const note = await notes.next(/asks you for a secret/);
  expect(note.body).toContain('Provide the secret for SHOP_KEY. It may be sent to shop.example.');
  expect(note.labels).toEqual(['Answer', 'Skip', 'Open']);
  const [item] = (await cli(home, ['inbox', '--json'])).json();
  expect(item.questions).toMatchObject([{ options: [], secret: true }]);
  expect(item.facts).toContainEqual({ label: 'The agent’s reason', value: 'To list orders' });

  const refused = await cli(home, ['answer', item.id, secret]);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('standard input') });
  const dashed = await cli(home, ['answer', item.id, `--${secret}`]);
  expect(dashed).toMatchObject({ code: 2, stderr: expect.stringContaining('standard input') });
  const answered = await cli(home, ['answer', item.id], { input: `${secret}\n` });
  expect(answered).toMatchObject({ code: 0, stdout: 'Answered\n' });
  expect(await result()).toMatch(/stored.*shop.example/);
  const database = new DatabaseSync(join(home.stateDir, 'state', 'openclaw.sqlite'), { readOnly: true });
  expect(database.prepare('SELECT name, value FROM secret_store_entries').all()).toEqual([
    { name: 'SHOP_KEY', value: secret },
  ]);
  database.close();

  const history = await core.call('decisions');
  expect(history[0]).toMatchObject({ outcome: 'answered', detail: 'Provide the secret for SHOP_KEY.' });
  await core.call('diagnostics');
  const seen = [
    refused,
    dashed,
    answered,
    history,
    await core.snapshot(),
    notes.all,
    model.requests,
    telegram.sent,
  ];
  expect(JSON.stringify(seen)).not.toContain(secret.trim());
  expect(spawnSync('grep', ['-rlF', secret.trim(), home.data, home.config.logging.file]).status).toBe(1);

  // Asked again, it says what would be lost; the window can change the hosts.
  const again = useTool('secrets', request, send);
  const second = await core.item(/replaces a saved value/);
  await core.call('answer', {
    id: second.id,
    answers: [{ text: 'planted-second', hosts: ['api.shop.example'] }],
  });
  expect(await again()).toContain('api.shop.example');
});

test('a second sender is said to join the owner’s conversation, and can be given their own', async () => {
  answer = () => undefined;
  telegram.message(201, 'Guest');
  const note = await notes.next(/Guest wants/);
  expect(note.body).toContain('They would share your conversation and its tools.');
  expect(note.keys).toEqual(['approve', 'deny', 'review', 'default']);
  const { id } = await core.item(/Guest wants/);
  await expect(core.call('decide', { id, verdict: 'approve', separate: true }, 'cli')).rejects.toThrow(
    /not available/,
  );
  await core.call('decide', { id, verdict: 'approve', separate: true });
  expect(JSON.parse(readFileSync(home.configPath, 'utf8')).session).toEqual({
    dmScope: 'per-account-channel-peer',
  });

  telegram.message(201, 'Guest', 'What did the owner say?');
  const { messages } = await waitFor(() =>
    model.requests.find((sent) => JSON.stringify(sent).includes('What did the owner say?')),
  );
  expect(JSON.stringify(messages)).not.toContain('Use ask_user');
  expect(notes.all.filter(({ title }) => title.includes('Guest'))).toHaveLength(1);
  expect((await core.snapshot()).drift.changes.map(({ path }) => path).join()).not.toContain('session');
  await expect.poll(() => telegram.sent.at(-1)).toEqual({ chatId: 201, text: 'OK' });

  telegram.message(202, 'Another');
  expect(await notes.next(/Another wants/)).toMatchObject({
    body: 'Another, sender 202, on Telegram, account default',
    keys: ['approve', 'deny', 'default'],
  });
});

test('a run that ends on “Unhandled stop reason: error” offers Continue, which delivers', async () => {
  answer = () => ({ stop: 'error' });
  telegram.message(7, 'Owner', 'Go on');
  const note = await notes.next(/run stopped/);
  answer = ({ messages }) => ({
    text: JSON.stringify(messages.slice(-2)).includes('continue') ? 'Carrying on' : 'What?',
  });
  notes.press(note, 'continue');
  await expect.poll(() => telegram.sent.at(-1)).toEqual({ chatId: 7, text: 'Carrying on' });
});

test('what those runs cost is charted, and a daily limit notifies', async () => {
  await core.call('refreshUsage');
  // The gateway adds up in the background, and a changed limit has it asked again.
  let dailyLimit = 0.01;
  const spent = async () => {
    await core.call('updateSettings', { dailyLimit: (dailyLimit += 0.0001) });
    return (await core.snapshot()).usage.days?.findLast((day) => day.cost > 0);
  };
  const { cost } = await waitFor(spent, HANG_MS, 5000);
  expect((await notes.next(/over your limit/)).body).toMatch(
    /^You have spent \$\d+\.\d\d today, and your limit is \$0.01/,
  );
  expect(cost).toBeGreaterThanOrEqual(0.5);
  expect((await core.snapshot()).usage.problem).toBeNull();
});

test('the dashboard opens signed in, without the shared token', async () => {
  await core.call('openDashboard', {}, 'menu');
  expect(core.opened.at(-1)).toMatch(new RegExp(`^http://127.0.0.1:${home.port}/#.*bootstrap`));
  expect(core.opened.at(-1)).not.toContain(home.token);
});

test('a gateway that finishes its work before it ends is one passing problem, though it refuses every list', async () => {
  useTool('exec', { command: 'uname -m' });
  await notes.next(/uname -m/);
  // Not through Clawtray, which then has only the gateway's word for it.
  process.kill((await core.service('gateway', 'running')).pid, 'SIGTERM');
  await core.until(({ inbox }) => inbox.problems.join().includes('during gateway restart'));
  await Promise.all(['readChannels', 'readInbox'].map((name) => core.call(name)));
  const { ok, problems } = await core.snapshot();
  const faults = problems.filter(({ severity, forReview }) => severity !== 'advice' && !forReview);
  expect([ok, faults]).toMatchObject([false, [{ title: 'Gateway: Stopping', passing: 'service' }]]);
  expect(faults[0].notice.afterMs).toBeGreaterThan(GATEWAY_POLICY.drainMs);
});
