import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { validateConfiguration } from 'app-builder-lib/out/util/config/config.js';
import { findFile } from 'electron-updater/out/providers/Provider.js';
import satisfies from 'semver/functions/satisfies.js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { NODE_RANGE } from '../../main/openclaw/locate.ts';
import { writeFile } from '../support/home.ts';
import { scratchHome } from '../support/scratch.ts';

const read = (file) => readFileSync(join(import.meta.dirname, '../..', file), 'utf8');
const config = parse(read('electron-builder.yml'));

test('the packaging config fits electron-builder’s schema', async () => {
  const validate = (candidate) => validateConfiguration(candidate, { isEnabled: false });
  await expect(validate(config)).resolves.toBeUndefined();
  await expect(validate({ ...config, mac: { hardenedRuntimes: true } })).rejects.toThrow(/configuration.mac/);
});

test('values that must agree do', () => {
  expect(read('main/shell/launch.ts')).toContain(`APP_ID = '${config.appId}'`);
  expect(satisfies(JSON.parse(read('package.json')).devDependencies.node, NODE_RANGE)).toBe(true);
  const { packages } = JSON.parse(read('scripts/pins/openclaw/package-lock.json'));
  expect(packages['node_modules/openclaw'].engines.node).toBe(NODE_RANGE);
});

test.each(['x64', 'arm64'])('on %s the updater finds its own installer by that name', (arch) => {
  const nameFor = (each) =>
    config.artifactName.replace(
      /\$\{(\w+)\}/g,
      (_, key) => ({ ...config, version: '1.0.0', arch: each, ext: 'exe' })[key],
    );
  const files = ['arm64', 'x64']
    .map(nameFor)
    .map((url) => ({ url: new URL(url, 'https://example.org'), info: { url } }));
  const spy = vi.spyOn(process, 'arch', 'get').mockReturnValue(arch);
  onTestFinished(() => spy.mockRestore());
  expect(findFile(files, 'exe').info.url).toBe(`Clawtray-1.0.0-${arch}.exe`);
});

test('updates are off without a feed; with one they ask first and leave the gateway running', async () => {
  const { folder } = await scratchHome();
  const calls = [];
  const autoUpdater = {
    once() {},
    checkForUpdates: async () => ({ isUpdateAvailable: true, updateInfo: { version: '9.0.0' } }),
    downloadUpdate: async () => calls.push('download'),
    quitAndInstall: () => calls.push('install'),
  };
  vi.doMock('electron', () => ({ app: { isPackaged: true } }));
  vi.doMock('electron-updater', () => ({ default: { autoUpdater } }));
  vi.useFakeTimers();
  onTestFinished(vi.useRealTimers);
  process.resourcesPath = folder;
  const { watchUpdates } = await import('../../main/shell/updates.ts');
  const leave = (then) => (calls.push('leave running'), then());
  expect(watchUpdates(leave)).toBeUndefined();
  writeFile(join(folder, 'app-update.yml'), '');
  const updates = watchUpdates(leave);
  await updates.check();
  expect([
    updates.state.get().version,
    calls,
    autoUpdater.autoDownload,
    autoUpdater.autoInstallOnAppQuit,
  ]).toEqual(['9.0.0', [], false, false]);
  await updates.install();
  expect(calls).toEqual(['download', 'leave running', 'install']);
});
