import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openSettings } from '../../../main/base/settings.ts';
import { openDecisionHistory } from '../../../main/features/inbox/history.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';

async function settingsFrom(content) {
  const { data } = await scratchHome();
  const file = writeFile(join(data, 'settings.json'), content);
  const warnings = [];
  return { data, file, warnings, settings: openSettings(data, (text) => warnings.push(text)) };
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

test('a misspelt setting is named, and the others apply', async () => {
  const { settings, warnings } = await settingsFrom(
    '{"version": 1, "clidecisions": false, "autoRestore": true}',
  );
  expect(warnings).toEqual([expect.stringContaining('ignored: clidecisions.')]);
  expect(settings.get().autoRestore).toBe(true);
  expect(settings.get()).not.toHaveProperty('clidecisions');
});

test('damaged settings are named and kept, and do not switch command-line decisions on', async () => {
  const { data, settings, warnings } = await settingsFrom(
    '{"version": 1, "sidecars": [{"id": "gateway", "command": "x"}]}',
  );
  expect(warnings).toEqual([expect.stringMatching(/settings.json.*sidecars.0.id/)]);
  expect(settings.get().cliDecisions).toBe(false);
  settings.update({ nodePath: '/x' });
  const copy = readdirSync(data).find((name) => name.includes('damaged'));
  expect(readFileSync(join(data, copy), 'utf8')).toContain('"gateway"');
});

test('settings from a newer release are never overwritten', async () => {
  const { file, settings } = await settingsFrom('{"version": 99}');
  expect(() => settings.update({ nodePath: '/x' })).toThrow(/newer Clawtray/);
  expect(readFileSync(file, 'utf8')).toBe('{"version": 99}');
});

test('the decision history is bounded, survives a restart, and is not flushed by undecided requests', async () => {
  const { data } = await scratchHome();
  const history = openDecisionHistory(data, expect.fail);
  for (let at = 0; at < 600; at++)
    history.record({ at, kind: 'dm', title: 'a', outcome: 'approved', origin: 'cli' });
  for (let at = 0; at < 600; at++) history.record({ at, kind: 'dm', title: 'b', outcome: 'expired' });
  history.stop();
  const reopened = openDecisionHistory(data, expect.fail).state.get();
  expect([reopened.length, reopened.filter(({ origin }) => origin).length, reopened.at(-1).at]).toEqual([
    600, 500, 100,
  ]);
});

test.each([1, 2])(
  'a version %i decision history opens whole, and is kept when more is added',
  async (version) => {
    const { data } = await scratchHome();
    const decisions = [
      { at: 2, kind: 'exec', title: 'a', detail: 'ls', outcome: 'always', origin: 'window' },
      { at: 1, kind: 'dm', title: 'b', outcome: 'expired' },
    ];
    const file = writeFile(join(data, 'decisions.json'), { version, decisions });
    const history = openDecisionHistory(data, expect.fail);
    expect(history.state.get()).toEqual(decisions);
    const answered = { at: 3, kind: 'question', title: 'c', outcome: 'answered', origin: 'cli' };
    history.record(answered);
    history.stop();
    expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({
      version: 3,
      decisions: [answered, ...decisions],
    });
  },
);
