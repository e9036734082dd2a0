import { mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../main/base/settings-schema.ts';
import { openSettings } from '../../../main/base/settings.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';
import { isWindows } from '../../support/system.ts';

async function settingsFrom(content) {
  const { data } = await scratchHome();
  const file = writeFile(join(data, 'settings.json'), content);
  const warnings = [];
  const launch = () => openSettings(data, (text) => warnings.push(text));
  return { data, file, warnings, launch, settings: launch() };
}

test('version 1 settings open with defaults for what they leave out, byte-order mark or not', async () => {
  const { settings, warnings } = await settingsFrom(
    '\ufeff{"version": 1, "sidecars": [{"id": "relay", "command": "hook"}]}',
  );
  expect(settings.get()).toMatchObject({
    cliDecisions: true,
    sidecars: [{ id: 'relay', args: [], stopSignal: 'SIGTERM' }],
  });
  expect(warnings).toEqual([]);
});

test.each([
  '{"attachOnly":true,}',
  "// mine\r\n{ attachOnly: true, /* why */ profile: '' }\r\n\r\n",
  '\ufeff{attachOnly:true}',
])('%j is read as a person meant it', async (text) => {
  const { settings, warnings } = await settingsFrom(text);
  expect([settings.get(), settings.unreadable.get(), warnings]).toEqual([
    { ...DEFAULT_SETTINGS, attachOnly: true },
    null,
    [],
  ]);
});

test('a misspelt setting is named, and the others apply', async () => {
  const { settings, warnings } = await settingsFrom(
    '{"version": 1, "clidecisions": false, "autoRestore": true}',
  );
  expect(warnings).toEqual([expect.stringContaining('ignored: clidecisions.')]);
  expect(settings.get().autoRestore).toBe(true);
  expect(settings.get()).not.toHaveProperty('clidecisions');
});

test.each([
  [{ dailyLimit: 'ten' }, /dailyLimit/, {}],
  [{ sidecars: [{ id: 'gateway', command: 'x' }] }, /sidecars.0.id/, {}],
  [{ attachOnly: 'yes' }, /attachOnly/, { attachOnly: true }],
  [{ cliDecisions: 'no' }, /cliDecisions/, { cliDecisions: false }],
  [{ glovesToken: 0 }, /glovesToken/, { glovesToken: true }],
  [{ remote: { url: 'http://x' } }, /remote.url/, { attachOnly: true }],
])('%j costs its own key, is named, and turns no protection off', async (wrong, named, cautious) => {
  const { settings, file } = await settingsFrom({ autoContinue: true, ...wrong });
  expect(settings.get()).toEqual({ ...DEFAULT_SETTINGS, autoContinue: true, ...cautious });
  settings.update({ nodePath: '/x' });
  expect(settings.unreadable.get()).toMatch(named);
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({ autoContinue: true, ...wrong, nodePath: '/x' });
  const [key] = Object.keys(wrong);
  settings.update({ [key]: DEFAULT_SETTINGS[key] });
  expect(settings.unreadable.get()).toBeNull();
});

test('a wrong value gives way to the last good one', async () => {
  const { file, launch } = await settingsFrom({ dailyLimit: 5 });
  writeFile(file, { dailyLimit: '10' });
  launch().update({ nodePath: '/x' });
  expect([launch().get().dailyLimit, launch().get().dailyLimit]).toEqual([5, 5]);
});

test('a save keeps comments, and edits that were made since the launch', async () => {
  const { settings, file } = await settingsFrom('{}');
  writeFile(file, '{\n  // for work\n  attachOnly: true,\n}');
  settings.update({ dailyLimit: 3 });
  expect(readFileSync(file, 'utf8')).toBe('{\n  // for work\n  attachOnly: true,\n  "dailyLimit": 3\n}');
});

test.each(['{"attachOnly": fal', '', '[]', '\0\0\0'])(
  '%j is named and kept, and starts and allows nothing',
  async (text) => {
    const { file, launch } = await settingsFrom({ profile: 'work', autoRestore: true });
    writeFile(file, text);
    const settings = launch();
    expect(settings.unreadable.get()).toContain('settings.json cannot be read');
    expect(settings.get()).toMatchObject({
      profile: 'work',
      attachOnly: true,
      cliDecisions: false,
      autoRestore: false,
    });
    expect(() => settings.update({ nodePath: '/x' })).toThrow('cannot be read');
    expect(readFileSync(file, 'utf8')).toBe(text);
  },
);

test('settings that are gone are taken from their copy', async () => {
  const { file, launch, warnings } = await settingsFrom({ attachOnly: true, glovesToken: true });
  rmSync(file);
  expect(launch().get()).toMatchObject({ attachOnly: true, glovesToken: true });
  expect(warnings).toEqual([expect.stringContaining('settings.json.bak')]);
});

test('settings from a newer release are never overwritten', async () => {
  const { file, settings } = await settingsFrom('{"version": 99}');
  expect(() => settings.update({ nodePath: '/x' })).toThrow(/newer Clawtray/);
  expect(readFileSync(file, 'utf8')).toBe('{"version": 99}');
});

const USED = { 'profiles/default-1/history/index.json': {} };
const SAVED = { version: 1, ...DEFAULT_SETTINGS, glovesToken: false };

test.each([
  ['an empty folder', {}, true],
  ['settings written by hand before the first launch', { 'settings.json': { version: 1 } }, true],
  ['those, with the token turned off', { 'settings.json': { glovesToken: false } }, false],
  [
    'those, after a release that had the token',
    { ...USED, 'gloves.json': {}, 'settings.json': { glovesToken: false } },
    false,
  ],
  [
    'those, written after a launch of this one',
    { ...USED, 'profiles/a/access.json.bak': {}, 'settings.json': { glovesToken: false } },
    false,
  ],
  ['the first release’s, with no settings', USED, true],
  ['the first release’s, with its default saved', { ...USED, 'settings.json': SAVED }, true],
  ['one that the second release kept that way', { ...USED, 'gloves.json': {}, 'settings.json': SAVED }, true],
  ['one whose settings do not say', { ...USED, 'settings.json': { autoRestore: true } }, true],
  ['one whose settings are damaged', { ...USED, 'settings.json': '{' }, true],
])('the gloves token in %s, at this launch and the next', async (_what, files, hasToken) => {
  const { data } = await scratchHome();
  for (const [name, content] of Object.entries(files)) writeFile(join(data, name), content);
  const launch = () => openSettings(data, () => {}).get().glovesToken;
  expect([launch(), writeFile(join(data, 'profiles/a/x'), '') && launch()]).toEqual([hasToken, hasToken]);
});

test('a token that is turned off again stays off', async () => {
  const { settings, launch } = await settingsFrom(SAVED);
  settings.update({ glovesToken: false });
  expect(launch().get().glovesToken).toBe(false);
});

test.runIf(!isWindows)('a link that leads nowhere is not taken for the defaults', async () => {
  const { data } = await scratchHome();
  mkdirSync(data, { recursive: true });
  symlinkSync('/nowhere/settings.json', join(data, 'settings.json'));
  expect(openSettings(data, () => {}).get()).toMatchObject({ attachOnly: true, cliDecisions: false });
});
