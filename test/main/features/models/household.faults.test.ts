// Choosing models for three agents, none named `main`, in the window and on one real gateway.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { agentModelRoute, renewKeyRoute } from '../../../../common/pages.ts';
import { startHousehold, startOllama } from '../../../support/choosing.ts';
import { press, screenshot } from '../../../support/electron.ts';
import { UNANSWERED, keyOf } from '../../../support/first-answer.ts';
import { waitFor } from '../../../support/wait.ts';

const [WRONG, HOUSE, VLLM, TOGETHER, RENEWED] = ['wrong', 'house', 'vllm', 'together', 'renewed'].map(keyOf);
const CUSTOM = 'Custom OpenAI/Anthropic-compatible endpoint';

let house, skeleton;

beforeAll(async () => {
  house = await startHousehold();
  for (const key of [HOUSE, VLLM, TOGETHER, RENEWED]) house.accepted.add(key);
  skeleton = house.skeleton();
});
afterAll(() => house?.leave());
afterEach(async ({ task }) => {
  if (task.result.state === 'fail') {
    await screenshot(house.page, 'household-failure');
    await house.page.evaluate(() => window.clawtray.call('closeAttempt', {}));
    await house.page.reload();
  }
  expect(house.skeleton()).toEqual(skeleton);
  expect((await house.tray.snapshot()).drift.changes).toEqual([]);
});

async function layOut(...how) {
  await house.layOut(...how);
  skeleton = house.skeleton();
}

const traces = async () => [house.texts(), await house.profiles(), house.keychain()];

async function begin(agentId, role, provider, button = 'Continue') {
  await house.open(agentModelRoute(agentId, role));
  await house.pick('provider', provider);
  if (button) await press(house.dialog, button);
}

async function useConnected(agentId, role, label) {
  await begin(agentId, role, 'Already connected', null);
  await house.pick('model', { label });
  await screenshot(house.page, `models-${role}`);
  await press(house.dialog, 'Check and use');
  return house.verdict();
}

async function giveKey(key) {
  await house.dialog.getByLabel(/^Key/).fill(key);
  await press(house.dialog, 'Save and check');
}

const endpoint = (key) =>
  house.answer(
    ['API Base URL', house.model.url],
    [/^API Key/, key],
    ['Endpoint compatibility', /^Anthropic/],
    ['Model ID', 'large'],
    ['Endpoint ID', 'House'],
  );

const vllm = (key) =>
  house.answer(['vLLM base URL', `${house.model.url}/v1`], ['vLLM API key', key], ['vLLM model', 'qwen']);

const isAskedWith = (key, since) =>
  waitFor(() => house.model.requests.slice(since).some((one) => one.key === key));

test('a custom endpoint becomes the default, and with a wrong key leaves nothing', async () => {
  const before = await traces();
  await begin('', 'primary', CUSTOM);
  await endpoint(WRONG);
  expect(await house.verdict()).toMatch(/rejects this key/);
  expect([await traces(), house.filesWith(WRONG)]).toEqual([before, []]);

  await press(house.page.locator('#providers'), 'Change…');
  await house.pick('provider', CUSTOM);
  await screenshot(house.page, 'models-default');
  await press(house.dialog, 'Continue');
  await endpoint(HOUSE);
  expect(await house.verdict()).toBe(
    'house/large answered, and is now the default model. Nothing changes for Family.',
  );
  expect(await house.chains()).toEqual({
    personal: ['house/large', 'backup/big'],
    work: ['house/large', 'backup/big'],
    family: ['local/smol'],
  });
  expect([await house.ask('work'), house.filesWith(HOUSE)]).toEqual([['large', HOUSE], []]);
  expect(house.keychain()).toContain(HOUSE);
});

test('a connected model needs no key, and an agent keeps the fallbacks that it inherited', async () => {
  await layOut('agents');
  const before = house.config();
  expect(await useConnected('work', 'primary', 'standin/mini')).toMatch('is now the model for Work');
  expect(await useConnected('family', 'fallback', 'backup/big')).toMatch('is now a fallback for Family');
  expect(await house.chains()).toEqual({
    personal: ['house/large', 'backup/big'],
    work: ['standin/mini', 'backup/big'],
    family: ['local/smol', 'backup/big'],
  });
  expect(await useConnected('work', 'primary', 'Use the default (house/large)')).toMatch('answered');

  await house.open(agentModelRoute('family', 'fallback'));
  await house.dialog.getByText('Add a fallback').waitFor();
  await screenshot(house.page, 'models-fallbacks');
  await press(house.dialog, 'Remove');
  await house.dialog.getByText('no other model to answer').waitFor();
  await press(house.dialog, 'Cancel');
  before.agents.entries.family.model = { primary: 'local/smol', fallbacks: [] };
  expect(house.config()).toEqual(before);
});

test('OpenClaw’s wizard adds a default fallback through an include, and a refused try leaves nothing', async () => {
  const before = await traces();
  await begin('', 'fallback', 'vLLM');
  await vllm(WRONG);
  expect(await house.verdict()).toMatch(/rejects this key/);
  expect([await traces(), house.filesWith(WRONG)]).toEqual([before, []]);

  await begin('', 'fallback', 'vLLM');
  await vllm(VLLM);
  expect(await house.verdict()).toMatch('vllm/qwen answered, and is now a default fallback');
  expect(await house.chains()).toEqual({
    personal: ['house/large', 'backup/big', 'vllm/qwen'],
    work: ['house/large', 'backup/big', 'vllm/qwen'],
    family: ['local/smol'],
  });
  expect(house.config().agents.defaults.modelPolicy).toEqual({ allow: ['standin/test'] });
  expect(await useConnected('family', 'primary', 'vllm/qwen')).toMatch('is now the model for Family');
  expect(await house.ask('family')).toEqual(['qwen', VLLM]);
});

test('a key for a provider whose plugin is off works through an include', async () => {
  await begin('work', 'primary', 'Anthropic', null);
  await giveKey(HOUSE);
  expect(await house.verdict()).toMatch(/^anthropic\/.* is now the model for Work/);
  expect(await house.ask('work')).toEqual([expect.stringMatching(/^claude/), HOUSE]);
});

test('with nested includes and no default agent, a key, a sign-in and Ollama each serve the agent that was named', async () => {
  await layOut('nested', ({ agents }) => delete agents.defaults.systemAgent);
  const { defaults } = house.config().agents;
  await begin('work', 'primary', 'Together AI', null);
  await giveKey(TOGETHER);
  expect(await house.verdict()).toMatch(/^together\/.* is now the model for Work/);

  house.accepted.add(house.login.approve('planted-access-token'));
  await begin('family', 'fallback', 'MiniMax', null);
  await house.dialog.getByLabel('MiniMax OAuth (Global)').check();
  await press(house.dialog, 'Sign in');
  expect(await house.verdict()).toMatch(/^minimax-portal\/.* is now a fallback for Family/);

  const ollama = await startOllama('tiny:latest');
  onTestFinished(ollama.close);
  await begin('personal', 'primary', 'Ollama', null);
  await house.dialog.getByRole('radio').last().check();
  await press(house.dialog, 'Continue');
  await house.answer(['Ollama mode', /^Local only/], ['Ollama base URL', ollama.url]);
  expect(await house.verdict()).toMatch('ollama/tiny:latest answered, and is now the model for Personal');

  expect(await house.chains()).toEqual({
    personal: ['ollama/tiny:latest', 'backup/big', 'vllm/qwen'],
    work: [expect.stringMatching(/^together\//), 'backup/big', 'vllm/qwen'],
    family: ['vllm/qwen', expect.stringMatching(/^minimax-portal\//)],
  });
  expect(house.config().agents.defaults).toMatchObject(defaults);
  expect(house.config().agents.defaults.systemAgent).toBeUndefined();
  const { stateDir } = house.home;
  const beside = readdirSync(stateDir).filter((name) => name.startsWith('openclaw.json'));
  expect(
    beside.filter((name) => readFileSync(join(stateDir, name), 'utf8').includes(keyOf('backup'))),
  ).toEqual([]);
});

test('a key is replaced in the config, and in the store of the one agent that has it', async () => {
  for (const provider of ['backup', 'together']) {
    await house.open(renewKeyRoute(provider));
    await giveKey(RENEWED);
    expect(await house.verdict()).toBe('The key works, and is in the keychain.');
  }
  expect(house.config().models.providers.backup.apiKey.provider).toBe('clawtray');
  expect((await house.ask('work'))[1]).toBe(RENEWED);
});

test('killed while the gateway’s wizard tries a key, it takes all of it back', async () => {
  const before = await traces();
  const since = house.model.requests.length;
  await begin('family', 'primary', 'SGLang');
  await house.answer(
    ['SGLang base URL', `${house.model.url}/v1`],
    ['SGLang API key', UNANSWERED],
    ['SGLang model', 'qwen'],
  );
  await isAskedWith(UNANSWERED, since);
  await house.kill();
  await house.relaunch();
  expect([await traces(), house.filesWith(UNANSWERED)]).toEqual([before, []]);
});

test('killed while the includes are written out, it puts them back', async () => {
  const before = await traces();
  await begin('family', 'primary', 'SGLang');
  await house.answer(
    ['SGLang base URL', `${house.model.url}/v1`],
    ['SGLang API key', VLLM],
    ['SGLang model', 'qwen'],
  );
  await waitFor(() => !readFileSync(house.home.configPath, 'utf8').includes('$include'), undefined, 20);
  await house.kill();
  await house.relaunch();
  expect(await traces()).toEqual(before);
});
