// A data folder and a keyring, byte for byte as a release left them, must show what that release showed.
import { readFileSync, readdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { cli } from '../support/clawtray.ts';
import { startCore } from '../support/core.ts';
import { startBus, startKeyring } from '../support/desktop.ts';
import { LONG_SECRET, releaseHome, replay } from './home.ts';

test.each(['78394a8'])('what %s stored opens whole', async (commit) => {
  const home = await releaseHome(commit);
  onTestFinished(home.remove);
  const showed = replay(home, commit);
  await startBus(home);
  await startKeyring(home);
  const core = startCore(home);
  onTestFinished(() => core.quit());
  onTestFinished(await core.serve());

  // The real gateway gets its token through the resolver, by the old path and ids.
  const { settings, drift, problems, alerts } = await core.until((now) => now.ok && now);
  const amiss = problems.filter(({ severity }) => severity !== 'advice');
  expect([amiss.map(({ id }) => id), alerts]).toEqual([['config-changed'], []]);
  expect(settings).toMatchObject({ ...showed.settings, glovesToken: true });
  expect(drift.changes).toMatchObject(showed.changes);
  expect(await core.call('decisions')).toEqual(showed.decisions);
  expect((await cli(home, ['history', '--json'])).json().map(({ outcome }) => outcome)).toEqual([
    'withdrawn',
    'always',
    'denied',
    'approved',
  ]);
  for (const [id, paths] of Object.entries(showed.compared))
    expect((await core.call('compareVersion', { id })).map(({ path }) => path)).toEqual(paths);
  await expect.poll(() => core.call('logs', { id: 'relay', lines: 1 })).toEqual(['15 letters']);

  await core.call('revertDrift', { revision: drift.revision });
  expect(await core.call('restoreSecrets')).toEqual(showed.inKeychain);
  const config = JSON.parse(readFileSync(home.configPath, 'utf8'));
  expect(config.logging.level).toBeUndefined();
  expect(config).toMatchObject({
    gateway: { auth: { token: showed.token } },
    skills: { entries: { short: { apiKey: 'planted-short' }, long: { apiKey: LONG_SECRET } } },
  });
  expect(readdirSync(home.data, { recursive: true }).filter((name) => name.includes('.damaged'))).toEqual([]);
});
