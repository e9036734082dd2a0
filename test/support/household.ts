// An install as people run them: three agents and none named `main`, each with a paid fallback, behind one bot.
import { join } from 'node:path';
import { makeHome, writeFile } from './home.ts';
import { startModel } from './model.ts';
import { startTelegram } from './telegram.ts';

/** The Telegram user whose messages go to each agent. */
export const PEOPLE = { personal: 1001, work: 2002, family: 3003 };
export const HOOK_TOKEN = 'planted-hook-token-0123456789abcdef0123';
export const KEYS = { standin: 'planted-everyday-key', backup: 'planted-backup-key' };

const model = (id, price) => ({
  id,
  name: id,
  contextWindow: 200_000,
  maxTokens: 4000,
  cost: { input: price, output: 4 * price, cacheRead: 0, cacheWrite: 0 },
});

/** `answer` is as for `startModel`, and serves every provider. */
export async function makeHousehold(answer) {
  const [telegram, cloud, local] = [
    await startTelegram(),
    await startModel(answer),
    await startModel(answer),
  ];
  const home = await makeHome({ telegram, audit: false });
  const workspace = (agent) => join(home.stateDir, `workspace-${agent}`);
  for (const agent of Object.keys(PEOPLE))
    for (const file of ['AGENTS.md', 'SOUL.md', 'IDENTITY.md', 'USER.md'])
      writeFile(join(workspace(agent), file), `You are the ${agent} assistant.\n`);
  const entry = (id, name, more) => ({ name, workspace: workspace(id), ...more });
  const from = (agentId) => ({
    agentId,
    match: { channel: 'telegram', peer: { kind: 'direct', id: String(PEOPLE[agentId]) } },
  });
  const paid = { baseUrl: cloud.url, api: 'anthropic-messages' };
  home.edit((config) => {
    config.agents = {
      ownership: 'explicit',
      defaults: {
        model: { primary: 'standin/test', fallbacks: ['backup/big'] },
        heartbeat: { every: '30m', agentId: 'personal' },
        systemAgent: { agentId: 'personal' },
      },
      entries: {
        personal: entry('personal', 'Personal'),
        work: entry('work', 'Work', { model: { primary: 'standin/test', fallbacks: ['backup/big'] } }),
        family: entry('family', 'Family', {
          model: { primary: 'local/smol', fallbacks: ['backup/big'] },
          tools: { deny: ['exec', 'process', 'browser'] },
        }),
      },
    };
    config.bindings = [
      from('work'),
      from('family'),
      { agentId: 'personal', match: { channel: 'telegram', accountId: '*' } },
    ];
    config.session = { dmScope: 'per-channel-peer' };
    config.commands = { ownerAllowFrom: ['telegram:1001'] };
    config.channels.telegram.allowFrom = Object.values(PEOPLE).map(String);
    config.channels.telegram.groups = { '*': { requireMention: false } };
    config.hooks = { enabled: true, token: HOOK_TOKEN, path: '/hooks', allowedAgentIds: ['work'] };
    config.models.providers = {
      standin: { ...paid, apiKey: KEYS.standin, models: [model('test', 100), model('retired', 100)] },
      backup: { ...paid, apiKey: KEYS.backup, models: [model('big', 500)] },
      local: {
        baseUrl: `${local.url}/v1`,
        api: 'openai-completions',
        apiKey: 'local-no-key',
        models: [model('smol', 0)],
      },
    };
  });
  return {
    home,
    telegram,
    cloud,
    local,
    workspace,
    /** A message from the person who has that agent. */
    write: (agent, words) => telegram.message(PEOPLE[agent], `User of ${agent}`, words),
    close() {
      [telegram, cloud, local].forEach((server) => server.close());
      return home.remove();
    },
  };
}
