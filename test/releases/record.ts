// Records what a release stores, for `stored-data.real.test.ts`: `node test/releases/record.ts CHECKOUT`, where
// CHECKOUT is a built clone at that release. The release itself writes every file, through its own commands.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createServer } from 'vite';
import { pinnedOpenClaw } from '../../scripts/tools.ts';
import { connectOperator } from '../support/clients.ts';
import { startBus, startKeyring } from '../support/desktop.ts';
import { LONG_SECRET, releaseHome } from './home.ts';

const checkout = resolve(process.argv[2]);
const commit = execFileSync('git', ['-C', checkout, 'rev-parse', '--short=7', 'HEAD'], {
  encoding: 'utf8',
}).trim();
const home = await releaseHome(commit, await pinnedOpenClaw());
home.edit((config) => {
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
const { call, until, service, item, snapshot, quit } = release.startCore(home);

await service('gateway', 'running');
const sidecar = {
  id: 'relay',
  command: 'sh',
  args: ['-c', 'echo "${#KEY} letters"; exec sleep 600'],
  env: { KEY: { keychain: 'relay' } },
};
await call('setSidecarSecret', { name: 'relay', value: 'planted-sidecar' });
await call('updateSettings', {
  setupSeen: true,
  autoRestore: true,
  dailyLimit: 4.5,
  glovesVerify: true,
  sidecars: [sidecar],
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
  decisions: await call('decisions'),
  changes: drift.changes.map(({ path, before, after }) => ({ path, before, after })),
  compared,
  inKeychain: (await call('listSecrets'))
    .filter(({ location }) => location === 'keychain')
    .map(({ path }) => path),
};
await quit();

// The resolver is code, which every launch installs afresh.
const KEPT =
  /^(clawtray\/(?!resolver|control|.*logs\/)|\.local\/share\/keyrings\/|\.openclaw\/openclaw\.json$)/;
const files = {};
for (const name of readdirSync(home.folder, { recursive: true }).toSorted()) {
  const file = join(home.folder, name);
  if (!KEPT.test(name) || !statSync(file).isFile()) continue;
  files[name] = name.endsWith('.json')
    ? { text: readFileSync(file, 'utf8') }
    : { base64: readFileSync(file, 'base64') };
}
writeFileSync(join(import.meta.dirname, `${commit}.json`), `${JSON.stringify({ showed, files }, null, 2)}\n`);
home.remove();
process.exit();
