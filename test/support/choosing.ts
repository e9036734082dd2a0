// Three agents with a commented config, under the real window, for choosing their models.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { readConfig } from '../../main/openclaw/config/read.ts';
import { cli } from './clawtray.ts';
import { configApplied, connectOperator } from './clients.ts';
import { press, startTray } from './electron.ts';
import { keyOf, startNewUser } from './first-answer.ts';
import { writeFile } from './home.ts';

export const AGENTS = ['personal', 'work', 'family'];

/** Enough of Ollama's API for one model that takes tools. */
export async function startOllama(name) {
  const model = { name, model: name, size: 1e9, details: { family: 'llama' } };
  const replies = {
    '/api/tags': { models: [model] },
    '/api/ps': { models: [model] },
    '/api/show': { capabilities: ['completion', 'tools'], model_info: { 'llama.context_length': 65_536 } },
    '/api/chat': {
      model: name,
      message: { role: 'assistant', content: 'OK' },
      done: true,
      done_reason: 'stop',
    },
  };
  const server = createServer(async (request, response) => {
    await json(request).catch(() => {});
    const reply = replies[request.url];
    response.writeHead(reply ? 200 : 404, { 'content-type': 'application/json' });
    response.end(`${JSON.stringify(reply ?? {})}\n`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    close: () => server.close().closeAllConnections(),
  };
}

function household({ config }, url) {
  const provider = (name, ...ids) => ({
    baseUrl: url,
    api: 'anthropic-messages',
    apiKey: keyOf(name),
    models: ids.map((id) => ({ id, name: id })),
  });
  const providers = {
    standin: provider('standin', 'test', 'mini'),
    backup: provider('backup', 'big'),
    local: provider('local', 'smol'),
  };
  const agents = {
    ownership: 'explicit',
    defaults: {
      model: { primary: 'standin/test', fallbacks: ['backup/big'] },
      modelPolicy: { allow: ['standin/test'] },
      heartbeat: { every: '0m' },
      systemAgent: { agentId: 'personal' },
    },
    entries: {
      personal: { name: 'Personal' },
      work: { name: 'Work' },
      family: { name: 'Family', model: 'local/smol' },
    },
  };
  return { ...config, models: { ...config.models, providers }, agents };
}

const commented = (name, value) =>
  `// About ${name}\n${JSON.stringify(value, null, 2).replace(/"(family|local)": \{/g, '$& // private and free')}\n`;
const include = (name) => ({ $include: `./${name}.json5` });

/** The same settings, by file. */
const LAYOUTS = {
  whole: (config) => ({ openclaw: config }),
  agents: ({ agents, ...rest }) => ({ openclaw: { ...rest, agents: include('agents') }, agents }),
  nested: ({ agents: { entries, ...agents }, models, ...rest }) => ({
    openclaw: { ...include('base'), agents: include('agents'), models: include('models') },
    base: rest,
    agents: { ...agents, entries: include('entries') },
    entries,
    models,
  }),
};

export async function startHousehold() {
  let present = {};
  function write({ stateDir, configPath }, files) {
    const pathOf = (name) => (name === 'openclaw' ? configPath : join(stateDir, `${name}.json5`));
    for (const [name, value] of Object.entries(files).toReversed())
      writeFile(pathOf(name), commented(name, value));
    for (const name of Object.keys(present)) if (!files[name]) rmSync(pathOf(name));
    present = files;
  }
  const user = await startNewUser((home, { url }) => write(home, LAYOUTS.whole(household(home, url))));
  const { home, model, accepted } = user;
  for (const name of ['standin', 'backup', 'local']) accepted.add(keyOf(name));
  await user.tray.until(({ ok }) => ok);
  const operator = await connectOperator(home);
  const read = () => readConfig(home.configPath);
  const request = (method, params) => operator.request(method, params, { timeoutMs: 120_000 });

  const house = {
    ...user,
    config: () => read().value,
    texts: () => Object.fromEntries([...read().files].map(([path, { bytes }]) => [path, bytes.toString()])),
    /** What is left of each file without its settings: its comments and its includes. */
    skeleton: () =>
      [...read().files.keys()].map((path) => readFileSync(path, 'utf8').match(/\/\/ .*|"\$include": ".*"/g)),
    keychain: () =>
      execFileSync('secret-tool', ['search', '--all', 'xdg:schema', 'org.freedesktop.Secret.Generic'], {
        env: home.env,
        stdio: ['ignore', 'pipe', 'ignore'],
      }).toString(),
    async profiles() {
      const all = await Promise.all(
        AGENTS.map((agentId) => request('models.authStatus', { agentId, refresh: true })),
      );
      return all.map(({ providers }) =>
        providers.map(({ provider, profiles }) => [provider, profiles.length]),
      );
    },
    /** Each agent's model and fallbacks, as the gateway has them. */
    async chains() {
      const { agents } = await request('agents.list', {});
      return Object.fromEntries(
        agents.map(({ id, model: own }) => [id, [own.primary, ...(own.fallbacks ?? [])]]),
      );
    },
    /** Writes to the agent, and gives the last request that a provider got for it. */
    async ask(agentId) {
      const message = randomUUID();
      await request('agent', {
        agentId,
        message,
        idempotencyKey: message,
        sessionKey: `agent:${agentId}:${message}`,
      });
      await request('agent.wait', { runId: message, timeoutMs: 100_000 });
      const { model: id, key } =
        model.requests.findLast((one) => JSON.stringify(one).includes(message)) ?? {};
      return [id, key];
    },
    /** Saves the config in that layout as a person would, and keeps the change. */
    async layOut(layout, change = () => {}) {
      const value = read().value;
      const { hash } = await request('config.get', {});
      change(value);
      write(home, LAYOUTS[layout](value));
      await configApplied(request, hash);
      await cli(home, ['drift', 'accept']);
    },
    open: (route) => house.page.evaluate((to) => window.clawtray.call('open', to), route),
    pick: (list, option) => house.dialog.locator(`select[name=${list}]`).selectOption(option),
    /** Answers each question that has those words, with a text, a choice or the answer that is offered. */
    async answer(...pairs) {
      for (const [question, text] of pairs) {
        const asked = house.dialog.last();
        await asked.getByText(question).or(asked.locator('.banner')).first().waitFor();
        if (await asked.locator('.banner').count()) throw new Error(await asked.textContent());
        if (text instanceof RegExp) await asked.getByLabel(text).check();
        else if (text) await asked.getByLabel(question).fill(text);
        await press(asked, 'Continue');
      }
    },
    /** Waits for the verdict, closes the dialogs and gives its words. */
    async verdict() {
      const words = await house.dialog.locator('.banner, .failure').textContent();
      await house.page.evaluate(() => window.clawtray.call('closeAttempt', {}));
      await house.open({ page: 'status' });
      await house.dialog.first().waitFor({ state: 'detached' });
      return words;
    },
    async kill() {
      house.tray.app.process().kill('SIGKILL');
      await once(house.tray.app.process(), 'exit');
    },
    async relaunch() {
      house.tray = await startTray(home);
      await house.tray.until(
        ({ gateway, unfinished }) => gateway.connection.phase === 'connected' && !unfinished.length,
      );
      house.page = await house.tray.app.firstWindow();
      house.dialog = house.page.locator('dialog:visible');
    },
    leave: () => (operator.stop(), user.leave()),
  };
  return house;
}
