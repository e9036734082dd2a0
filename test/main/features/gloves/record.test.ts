// Which data folders get a token unasked.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSettings } from '../../../../main/base/settings.ts';
import { openRecord } from '../../../../main/features/gloves/record.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

const TRACE = 'profiles/default-1/history/index.json';

function launch(home) {
  const settings = openSettings(home, () => {});
  openRecord({ home, settings, alerts: { warn() {} } });
  writeFile(join(home, TRACE), {});
  return settings.get().glovesToken;
}

test.each([
  ['an empty folder', {}, true],
  ['one with only what this launch has written', { 'pipe-name': 'x', 'profiles/a/baseline.json': {} }, true],
  ['settings written by hand before the first launch', { 'settings.json': { version: 1 } }, true],
  ['those, with the token turned off', { 'settings.json': { version: 1, glovesToken: false } }, false],
  ['an earlier release’s, with no settings', { [TRACE]: {} }, false],
  ['one that has only run gloves', { 'logs/gloves.log': '' }, false],
  ['one that was used under another profile', { 'profiles/work-2/logs/gateway.log': '' }, false],
  [
    'one whose settings do not say',
    { [TRACE]: {}, 'settings.json': { version: 1, autoRestore: true } },
    false,
  ],
  ['one that was protected', { [TRACE]: {}, 'settings.json': { version: 1, glovesToken: true } }, true],
  ['one whose settings are damaged', { [TRACE]: {}, 'settings.json': '{' }, true],
  ['one whose mark is damaged', { [TRACE]: {}, 'gloves.json': '{' }, true],
])('%s, at this launch and the next', async (_what, files, hasToken) => {
  const { data } = await scratchHome();
  for (const [name, content] of Object.entries(files)) writeFile(join(data, name), content);
  expect([launch(data), launch(data)]).toEqual([hasToken, hasToken]);
});

test('a damaged mark is mended', async () => {
  const { data } = await scratchHome();
  const file = writeFile(join(data, 'gloves.json'), '{');
  launch(data);
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({
    version: 1,
    startedOpen: null,
    gatewaysWithout: [],
  });
});

test('removing the settings does not open the daemon', async () => {
  const { data, settings } = await scratchHome();
  const file = settings({ glovesToken: true });
  launch(data);
  rmSync(file);
  expect(launch(data)).toBe(true);
});

test('nor does removing the mark', async () => {
  const { data } = await scratchHome();
  launch(data);
  rmSync(join(data, 'gloves.json'));
  expect(launch(data)).toBe(true);
});

test('damaged settings are left for the person to mend, and the earlier default then holds', async () => {
  const { data, settings } = await scratchHome();
  writeFile(join(data, TRACE), {});
  const file = writeFile(join(data, 'settings.json'), '{');
  launch(data);
  expect(readFileSync(file, 'utf8')).toBe('{');
  settings({ autoRestore: true });
  expect(launch(data)).toBe(false);
  expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject({ autoRestore: true, cliDecisions: true });
});
