// Records what a release stores, as if it were killed while it tried a key: `node test/releases/record.ts CHECKOUT`,
// where CHECKOUT is a built clone at that release. The release itself writes every file, through its own commands.
import { execFileSync } from 'node:child_process';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { createServer } from 'vite';
import { pinnedOpenClaw } from '../../scripts/tools.ts';
import { connectOperator } from '../support/clients.ts';
import { startBus, startKeyring } from '../support/desktop.ts';
import { startFakeGateway } from '../support/fake-gateway.ts';
import { freePort } from '../support/home.ts';
import { startInternet } from '../support/internet.ts';
import { startModel } from '../support/model.ts';
import { waitFor } from '../support/wait.ts';
import { LONG_SECRET, filesIn, releaseHome, saveRecording } from './home.ts';

const checkout = resolve(process.argv[2]);
const commit = execFileSync('git', ['-C', checkout, 'rev-parse', '--short=7', 'HEAD'], {
  encoding: 'utf8',
}).trim();
const home = await releaseHome(commit, await pinnedOpenClaw());
const TRIED_KEY = 'sk-or-v1-planted-tried-0123456789abcdefghij';
let isRefusing = true;
// A step that fails leaves nothing running.
process.on('exit', home.remove);
const model = await startModel((_request, key) =>
  key === TRIED_KEY ? { hang: true } : isRefusing ? { refuse: [400, 'invalid_request_error', 'No.'] } : {},
);
Object.assign(home.env, (await startInternet(home.folder, { 'openrouter.ai': model.url })).env);
home.edit((config) => {
  model.configure(config);
  config.skills = {
    entries: {
      short: { apiKey: 'planted-short', enabled: false },
      long: { apiKey: LONG_SECRET, enabled: false },
    },
  };
});
await startBus(home);
await startKeyring(home);
// Its core imports package.json in a way that only a bundler takes.
const vite = await createServer({
  root: checkout,
  configFile: false,
  server: { middlewareMode: true, ws: false, watch: null },
});
const release = await vite.ssrLoadModule('/test/support/core.ts');

// First on another computer's gateway, whose grants have a file of their own.
const port = await freePort();
const job = { id: 'tea', name: 'Tea', enabled: true, schedule: { kind: 'cron', expr: '0 16 * * *' } };
await startFakeGateway(
  { port },
  { 'cron.list': () => ({ jobs: [{ ...job, payload: { kind: 'command', argv: ['tea'] } }] }) },
);
home.settings({ remote: { url: `ws://127.0.0.1:${port}` } });
const afar = release.startCore(home);
await afar.call('pasteCredential', { value: 'planted-remote' });
await waitFor(async () => JSON.stringify(await afar.call('readAccess')).includes('Tea'));
await afar.call('updateSettings', { remote: null });
await afar.quit();

const { call, until, service, item, snapshot } = release.startCore(home);

await service('gateway', 'running');
const sidecar = {
  id: 'relay',
  command: 'sh',
  args: ['-c', 'echo "${#KEY} letters"; exec sleep 600'],
};
await call('saveSidecar', { sidecar, secrets: { KEY: 'planted-sidecar' } });
await call('updateSettings', {
  setupSeen: true,
  autoRestore: true,
  dailyLimit: 4.5,
  glovesVerify: true,
});
await call('pasteCredential', { value: home.token });

const agent = await connectOperator(home);
for (const [command, choice, origin] of [
  ['echo approved', { verdict: 'approve' }, 'notification'],
  ['echo denied 爪', { verdict: 'deny' }, 'cli'],
  ['echo always', { verdict: 'approve', always: true }, 'window'],
  ['echo withdrawn'],
]) {
  const made = await agent.request('exec.approval.request', { command, twoPhase: true });
  const { id } = await item(new RegExp(command));
  if (choice) await call('decide', { id, ...choice }, origin);
  else await agent.request('exec.approval.resolve', { id: made.id, decision: 'deny' });
  await until(({ inbox }) => !inbox.items.length);
}
agent.stop();

await call('updateGuide', { begun: true, skipped: ['chat'] });
await call('sayHello');
await until(({ runs }) => runs.failures.length);
isRefusing = false;
await call('check');
await call('askFirst', {});
await call('migrateSecrets');
// One change that is left unreviewed.
const config = JSON.parse(readFileSync(home.configPath, 'utf8'));
writeFileSync(
  home.configPath,
  JSON.stringify({ ...config, logging: { ...config.logging, level: 'warn' } }, null, 2),
);
await until(({ drift }) => drift.count === 1);

const { settings, history, drift } = await snapshot();
const compared = {};
for (const { id } of history.versions)
  compared[id] = (await call('compareVersion', { id })).map(({ path }) => path);
const showed = {
  token: home.token,
  settings,
  model: JSON.parse(readFileSync(home.configPath, 'utf8')).agents.defaults.model,
  grants: (await call('readAccess')).rows.map(({ id, since }) => ({ id, since })),
  decisions: await call('decisions'),
  changes: drift.changes.map(({ path, before, after }) => ({ path, before, after })),
  compared,
  inKeychain: (await call('listSecrets'))
    .filter(({ location }) => location === 'keychain')
    .map(({ path }) => path),
};

const { ways } = (await call('listProviders', {})).find(({ name }) => name === 'OpenRouter');
await call('connectProvider', { way: ways.find(({ direct }) => direct).id, key: TRIED_KEY });
await waitFor(() => model.requests.some(({ key }) => key === TRIED_KEY));
// Nothing is awaited once this is on disk, so the files are as a kill would leave them.
call('stopEverything').catch(() => {});
await waitFor(() => Object.keys(filesIn(home, /stopped\.json$/)).length, undefined, 0);

// OpenClaw's database has the auth profile. Its rows that name this machine, or a file that is not kept, are left out.
const [database, copy] = ['openclaw.sqlite', 'copy'].map((name) => join(home.stateDir, 'state', name));
new DatabaseSync(database, { readOnly: true }).prepare('VACUUM INTO ?').run(copy);
const OF_MACHINE =
  'diagnostic_events state_leases agent_databases agent_database_leases gateway_boot_lifecycle';
const scrubbed = new DatabaseSync(copy);
for (const table of OF_MACHINE.split(' ')) scrubbed.exec(`DELETE FROM ${table}`);
scrubbed.exec("DELETE FROM config_machine_state WHERE state_key = 'plugins.installedIndex'; VACUUM");
scrubbed.close();
renameSync(copy, database);
// The resolver is code, which every launch installs afresh.
const KEPT =
  /^(clawtray\/(?!resolver|control|.*logs\/)|\.local\/share\/keyrings\/|\.openclaw\/(openclaw\.json|state\/openclaw\.sqlite)$)/;
saveRecording(commit, { showed, files: filesIn(home, KEPT) });
process.exit();
