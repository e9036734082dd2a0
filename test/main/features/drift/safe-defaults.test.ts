import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import JSON5 from 'json5';
import { expect, test } from 'vitest';
import { editText } from '../../../../main/base/json5-edit.ts';
import { grantsInConfig } from '../../../../main/features/access/config-grants.ts';
import { fingerprint } from '../../../../main/features/drift/seal.ts';
import { changesBetween, openDrift, storedText } from '../../../support/drift.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { TURN } from '../../../support/turn.ts';

const LIST = '{ allowFrom: [\n  "1", // Ann\n  "2", // Bob\n  "3" /* Cy */\n], a: { /* in */ b: 1 // b\n} }';

test.each([
  [['allowFrom'], ['1', '3'], /"1", \/\/ Ann\n.*\/\/ Bob\n {2}"3" \/\* Cy/],
  [['allowFrom'], ['1', '2', '3', '4'], /"3", \/\* Cy \*\/\n {2}"4"/],
  [['allowFrom'], ['0', '1', '2', '3'], /"0",\n {2}"1", \/\/ Ann/],
  [['allowFrom'], ['3', '1'], /Ann/],
  [['allowFrom'], 'all', /Cy \*\/\nallowFrom: "all"/],
  [['allowFrom'], undefined, /Ann/],
  [['a'], { c: 2 }, /\/\* in \*\//],
  [['a'], undefined, /\/\/ b\n/],
])('setting %j to %j loses no comment', (path, value, layout) => {
  const text = editText(LIST, path, value);
  expect(JSON5.parse(text)).toEqual(JSON.parse(JSON.stringify({ ...JSON5.parse(LIST), [path[0]]: value })));
  expect(text.match(/Ann|Bob|Cy|\/\* in|\/\/ b/g)).toEqual(['Ann', 'Bob', 'Cy', '/* in', '// b']);
  expect(text).toMatch(layout);
});

test('any list can become any other, and keeps its comments', async () => {
  const item = fc.oneof(
    fc.nat(2),
    fc.dictionary(fc.constantFrom('a', 'b'), fc.oneof(fc.nat(1), fc.array(fc.nat(1)))),
  );
  const list = fc.array(item, { maxLength: 5 }).map((items) => JSON.parse(JSON.stringify(items)));
  await fc.assert(
    fc.property(list, list, (before, after) => {
      const text = editText(
        `{ list: [\n${before.map((one) => `${JSON.stringify(one)}, // note\n`).join('')}] }`,
        ['list'],
        after,
      );
      expect([JSON5.parse(text).list, text.split('// note').length - 1]).toEqual([after, before.length]);
    }),
    { seed: 27, numRuns: 300 },
  );
});

test('the comments that OpenClaw drops as it writes for Clawtray are put back, even if its command fails', async () => {
  const home = await scratchHome();
  const text = '// mine\r\n{\r\n  ui: { seamColor: "#000000" }, // dark\r\n}\r\n';
  writeFile(home.configPath, text);
  const drift = openDrift(home);
  const written = {
    ui: { seamColor: '#000000' },
    plugins: { allow: ['chat'] },
    meta: { lastTouchedVersion: '1' },
  };
  const install = async () => (writeFile(home.configPath, written), Promise.reject(new Error('half done')));
  await expect(drift.editor.during(TURN, [['plugins']], install)).rejects.toThrow('half done');
  const after = readFileSync(home.configPath, 'utf8');
  expect([JSON5.parse(after), after.slice(0, text.length - 3), drift.paths()]).toEqual([
    written,
    text.slice(0, -3),
    [],
  ]);
});

test('without a keychain, versions last under a private key file, which goes once there is one', async () => {
  const home = await scratchHome();
  const [original, key] = [
    readFileSync(home.configPath, 'utf8'),
    join(home.data, 'profiles/default/history/key'),
  ];
  await openDrift(home, { hasKeychain: false }).close();
  expect(storedText(home)).not.toContain(home.token);
  if (process.platform !== 'win32') expect(statSync(key).mode & 0o077).toBe(0);
  home.edit(({ gateway }) => (gateway.bind = 'lan'));
  await openDrift(home).close();
  expect(existsSync(key)).toBe(false);

  const locked = openDrift(home, { hasKeychain: false });
  await locked.opened;
  expect(locked.read().changes).toMatchObject([{ path: 'gateway.bind', revertible: false }]);
  await locked.close();
  await openDrift(home).undo();
  expect(readFileSync(home.configPath, 'utf8')).toBe(original);
});

test.each([
  ['a password', 'hunter2', { gateway: { auth: { password: 'hunter2' } } }],
  ['a PIN', 123456, { channels: { irc: { password: 123456 } } }],
  [
    'one in an address',
    'https://me:sesame12@proxy.example',
    { tools: { proxy: 'https://me:sesame12@proxy.example' } },
  ],
  ['one in an argument', 'letmein99', { mcp: { servers: { db: { args: ['--password', 'letmein99'] } } } }],
  ['one in .env', 'correct horse', {}],
])(
  'the baseline does not confirm a guess at %s, and a change to it is still found',
  async (what, secret, config) => {
    const home = await scratchHome();
    const envFile = writeFile(join(home.stateDir, '.env'), 'DB_PASSWORD="correct horse"');
    writeFile(home.configPath, config);
    const first = openDrift(home);
    await first.opened;
    await first.close();
    const folder = join(home.data, 'profiles/default');
    for (const name of readdirSync(folder).filter((found) => found.startsWith('baseline'))) {
      const text = readFileSync(join(folder, name), 'utf8');
      expect(text).not.toContain(fingerprint(secret, JSON.parse(text).salt).slice(-8));
    }

    if (/password|address/.test(what))
      expect(storedText(home)).not.toContain(first.live.get().revision.slice(0, 16));

    const locked = openDrift(home, { hasKeychain: false });
    await locked.opened;
    expect(locked.read()).toMatchObject({ changes: [], isPartial: true });
    await locked.close();
    const unchanged = openDrift(home);
    await unchanged.opened;
    expect(unchanged.paths()).toEqual([]);
    await unchanged.close();
    for (const file of [home.configPath, envFile])
      writeFile(file, readFileSync(file, 'utf8').replace(secret, `${secret}1`));
    const changed = openDrift(home);
    await changed.opened;
    expect(changed.paths()).toHaveLength(1);
  },
);

test('of 100,000 senders, a change names the one, and Access lists the first and counts the rest', () => {
  const ids = Array.from({ length: 100_000 }, (_, n) => String(1e8 + n));
  const [before, after] = [ids, [...ids.toSpliced(70_000, 1, '5'), '*']].map((allowFrom) => ({
    channels: { telegram: { allowFrom } },
  }));
  expect(changesBetween(before, after)).toMatchObject([
    { severity: 'critical', items: { added: ['5', '*'], removed: ['100070000'] } },
  ]);
  const titles = grantsInConfig(after, undefined, new Map(), String).map(({ title }) => title);
  expect([titles.length, ...titles.slice(-2)]).toEqual([5002, 'Anyone', '95000 more senders in the config']);
});
