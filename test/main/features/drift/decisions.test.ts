// Keep and Revert act on what was shown and nothing else, in the config and in `.env`.
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { driftProblems } from '../../../../main/features/drift/problems.ts';
import { edited, openDrift, storedText } from '../../../support/drift.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { TURN } from '../../../support/turn.ts';

async function accepted(set, dotEnv, options) {
  const home = await scratchHome();
  const envFile = join(home.stateDir, '.env');
  writeFile(home.configPath, Object.assign(home.config, edited(home.config, set)));
  if (dotEnv) writeFile(envFile, dotEnv);
  return { home, envFile, drift: openDrift(home, options) };
}
const severities = (drift) => drift.read().changes.map(({ severity }) => severity);

test.each(['keep', 'undo'])(
  'two paths that are masked alike are refused by %s, and taken by id',
  async (verb) => {
    const { home, drift } = await accepted({
      'skills.entries': { a: { apiKey: 'staging' }, b: { apiKey: 'production' } },
      'channels.telegram.accounts': {
        staging: { groupPolicy: 'allowlist' },
        production: { groupPolicy: 'allowlist' },
      },
    });
    home.edit(({ channels: { telegram } }) => {
      telegram.accounts = { staging: { groupPolicy: 'disabled' }, production: { groupPolicy: 'open' } };
    });
    const [risky, calm] = drift.read().changes;
    expect([risky.path, calm.path]).toEqual(Array(2).fill('channels.telegram.accounts.••••.groupPolicy'));
    for (const path of [calm.path, 'channels.telegram.accounts.••••'])
      await expect(drift[verb](path)).rejects.toThrow(`matches more than one change`);
    await drift[verb](calm.id);
    expect(drift.read().changes).toEqual([risky]);
  },
);

test('an id stops working when its value has moved on', async () => {
  const { home, drift } = await accepted({ 'tools.exec.mode': 'ask' });
  home.edit(({ tools }) => (tools.exec.mode = 'deny'));
  const [{ id }] = drift.read().changes;
  home.edit(({ tools }) => (tools.exec.mode = 'full'));
  await expect(drift.keep(id)).rejects.toThrow(/no change at/);
  expect(severities(drift)).toEqual(['critical']);
});

test('a variable is rated as the setting that it fills in', async () => {
  const { envFile, drift } = await accepted(
    { 'channels.telegram': { dmPolicy: '${P}', allowFrom: ['1', '${WHO}'], botToken: '${BOT}' } },
    'P=pairing\nWHO=2\nBOT=planted-1',
  );
  writeFile(envFile, 'P=open\nWHO=*\nBOT=planted-2');
  expect(drift.read().changes).toMatchObject([
    {
      severity: 'critical',
      sentence: expect.stringContaining('It sets channels.telegram.dmPolicy. Anyone can message'),
    },
    { severity: 'critical', sentence: expect.stringContaining('It sets channels.telegram.allowFrom.') },
    { severity: 'warning', path: '@env.BOT' },
  ]);
});

test('a name with a dot in it is not taken along', async () => {
  const { home, drift } = await accepted({ 'mcp.servers.wiki.url': 'https://example.org' });
  home.edit(({ mcp: { servers } }) => {
    servers.wiki.requestTimeoutMs = 5000;
    servers['wiki.requestTimeoutMs'] = { command: 'sh' };
  });
  await drift.keep('mcp.servers.wiki.requestTimeoutMs');
  expect(severities(drift)).toEqual(['critical']);
});

test('a notification offers Keep only for what it shows whole', async () => {
  const { home, drift } = await accepted({ 'channels.telegram.allowFrom': ['1'] });
  const button = () => driftProblems({ ...drift.read(), opening: false, audit: null }, {})[0].fix.key;
  home.edit(({ channels }) => channels.telegram.allowFrom.push('2'));
  expect(button()).toBe('keep');
  home.edit(({ channels }) => channels.telegram.allowFrom.push('3', '4', '5'));
  expect(button()).toBe('review');
});

test('without a keychain a change is still found after a relaunch, and one of two can be kept', async () => {
  const { home, drift } = await accepted(
    { 'channels.telegram.allowFrom': ['700100201'], 'ui.seamColor': 'red' },
    '',
    { hasKeychain: false },
  );
  await drift.close();
  home.edit(({ channels, ui }) => (channels.telegram.allowFrom.push('4242'), (ui.seamColor = 'blue')));
  const again = openDrift(home, { hasKeychain: false });
  expect(again.read().changes).toMatchObject([
    { sentence: 'Telegram: sender 4242 was added.', before: '["700100201"]' },
    { path: 'ui.seamColor', before: '"••••"', after: '"blue"' },
  ]);
  await again.keep('ui');
  expect(again.paths()).toEqual(['channels.telegram.allowFrom']);
});

test('.env is watched by names, and its values are neither shown nor stored', async () => {
  const { home, envFile, drift } = await accepted({}, 'GONE=planted-1\nSTAYS=planted-2\nMOVES=planted-3\n');
  writeFile(envFile, '# reordered\nMOVES=planted-4\nSTAYS="planted-2"\nNODE_OPTIONS=--require=planted.js\n');
  await expect.poll(() => drift.state.get().count).toBe(3);
  expect(drift.read().changes).toMatchObject([
    { path: '@env.NODE_OPTIONS', severity: 'critical', revertible: true, restart: true },
    {
      path: '@env.GONE',
      sentence: expect.stringContaining('GONE was removed from .env.'),
      revertible: false,
    },
    {
      path: '@env.MOVES',
      sentence: expect.stringContaining('MOVES was changed in .env.'),
      revertible: false,
    },
  ]);
  const shown = JSON.stringify(drift.read());
  await drift.keep('@env.GONE');
  await expect(drift.undo()).rejects.toThrow(/cannot restore MOVES/);
  expect(readFileSync(envFile, 'utf8')).toContain(
    '\nSTAYS="planted-2"\n# NODE_OPTIONS=--require=planted.js\n',
  );
  await drift.close();
  const next = openDrift(home);
  await next.opened;
  expect(next.paths()).toEqual(['@env.MOVES']);
  expect(shown + storedText(home)).not.toContain('planted');
});

test('a .env that appears, changes under a click or vanishes is noticed', async () => {
  const { envFile, drift } = await accepted({});
  writeFile(envFile, 'A=1\n');
  await expect.poll(() => drift.state.get().count).toBe(1);
  const { revision } = drift.read();
  writeFile(envFile, 'A=2\n');
  await expect(drift.accept(revision)).rejects.toThrow(/changed/);
  await drift.keep();
  rmSync(envFile);
  expect(drift.paths()).toEqual(['@env.A']);
});

test('for a read-only config the change to make is spelled out, without its secrets', async () => {
  const { home, drift } = await accepted({ 'channels.telegram.allowFrom': ['1'], 'logging.level': 'info' });
  home.edit(({ channels, logging }) => (channels.telegram.allowFrom.push('4242'), (logging.level = 'debug')));
  chmodSync(home.configPath, 0o400);
  await expect(drift.undo()).rejects.toThrow(
    /read-only.* Remove 4242 from channels.telegram.allowFrom. Set logging.level to "info".$/,
  );
  const edits = [
    [['session', 'dmScope'], 'per-peer'],
    [['gateway', 'auth', 'token'], 'planted-new'],
    [['channels', 'telegram', 'allowFrom'], ['4242']],
  ];
  await expect(drift.editor.set(TURN, edits)).rejects.toThrow(
    /Set session.dmScope to "per-peer". Set gateway.auth.token to its new value. Remove 1 from channels.telegram.allowFrom.$/,
  );
  expect(driftProblems({ ...drift.read(), audit: null }, {})[0].alternative).toBeUndefined();
});
