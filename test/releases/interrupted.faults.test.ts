// Every stored format of a60901c but an update's, as a kill left them while a provider's key was being tried.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { listFolder } from '../../main/base/files.ts';
import { openRecord } from '../../main/features/access/record.ts';
import { startCore } from '../support/core.ts';
import { startBus, startKeyring } from '../support/desktop.ts';
import { LONG_SECRET, releaseHome, replay } from './home.ts';

test('what a60901c stored opens whole, and its move and its trial are taken back', async () => {
  const home = await releaseHome('a60901c');
  onTestFinished(home.remove);
  const showed = replay(home, 'a60901c');
  const profile = join(home.data, 'profiles', listFolder(join(home.data, 'profiles'))[0]);
  const json = (...parts) => JSON.parse(readFileSync(join(...parts), 'utf8'));
  expect([json(profile, 'secrets.json').move.step, json(home.configPath).agents.defaults.model]).toEqual([
    'confirm',
    { primary: 'openrouter/auto' },
  ]);
  const [, remoteKey] = /access-(\w+)\.json/.exec(listFolder(profile).join());
  expect(
    openRecord(profile, remoteKey, expect.fail)
      .get()
      .entries.map(({ title }) => title),
  ).toContain('Tea');

  await startBus(home);
  await startKeyring(home);
  const core = startCore(home);
  onTestFinished(() => core.quit());
  onTestFinished(await core.serve());
  expect((await core.service('gateway', 'stopped')).reason).toContain('Stop everything');
  const atLaunch = await core.until((now) => now.alerts.length && now.alerts);
  expect(atLaunch.map(({ title }) => title)).toEqual(['An interrupted move to the keychain was undone']);
  await core.call('service', { id: 'gateway', verb: 'start' });

  const { settings, drift, alerts, guide } = await core.until(
    (now) => now.ok && !now.unfinished.length && now,
  );
  expect(alerts.map(({ title }) => title)).toContain('The key for openrouter was not saved');
  expect([json(profile, 'secrets.json').move, json(profile, 'trials.json').trials]).toEqual([null, []]);
  expect(json(home.configPath).agents.defaults.model).toEqual(showed.model);
  expect([settings, guide, drift.changes]).toMatchObject([
    showed.settings,
    { skipped: ['chat'] },
    showed.changes,
  ]);
  expect(await core.call('decisions')).toEqual(showed.decisions);
  expect((await core.call('readAccess')).rows).toMatchObject(
    showed.grants.map((row) => ({ ...row, isNew: false })),
  );
  for (const [id, paths] of Object.entries(showed.compared))
    // OpenClaw leaves that key behind, empty, as it removes the trial's profile.
    expect(
      (await core.call('compareVersion', { id }))
        .map(({ path }) => path)
        .filter((path) => path !== 'auth.profiles'),
    ).toEqual(paths);
  await expect.poll(() => core.call('logs', { id: 'relay', lines: 1 })).toEqual(['15 letters']);

  await core.call('revertDrift', { revision: drift.revision });
  expect(await core.call('restoreSecrets')).toEqual(showed.inKeychain);
  expect(json(home.configPath)).toMatchObject({
    gateway: { auth: { token: showed.token } },
    skills: { entries: { short: { apiKey: 'planted-short' }, long: { apiKey: LONG_SECRET } } },
  });
  expect(readdirSync(home.data, { recursive: true }).filter((name) => name.includes('.damaged'))).toEqual([]);
});
