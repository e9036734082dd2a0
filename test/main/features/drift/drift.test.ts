import * as fs from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import JSON5 from 'json5';
import { expect, test } from 'vitest';
import { editText } from '../../../../main/base/json5-edit.ts';
import { withValue } from '../../../../main/base/json.ts';
import { openDrift } from '../../../support/drift.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { canSymlink, isUnix } from '../../../support/system.ts';
import { TURN } from '../../../support/turn.ts';

const TEXT = `// 我的网关配置
{
  gateway: {
    mode: 'local', // never remove
    bind: 'loopback',
    auth: { token: 'planted-token-of-good-length' },
  },
  ui: { name: 'Claw' },
}
`;

async function setUp(text = TEXT, options) {
  const home = await scratchHome();
  const save = (content) => writeFile(home.configPath, content);
  save(text);
  return {
    home,
    save,
    drift: openDrift(home, options),
    text: () => fs.readFileSync(home.configPath, 'utf8'),
  };
}

const EXPOSED = TEXT.replace('loopback', 'lan');
const SAVES = {
  'in place': (path, text) => fs.writeFileSync(path, text),
  'by rename': (path, text) => fs.renameSync(writeFile(`${path}.tmp`, text), path),
  'by delete and re-create': (path, text) => (fs.rmSync(path), setTimeout(writeFile, 100, path, text)),
  'in two halves': (path, text) => (
    fs.writeFileSync(path, text.slice(0, 40)),
    setTimeout(fs.appendFileSync, 100, path, text.slice(40))
  ),
  'with a BOM and CRLF': (path, text) => fs.writeFileSync(path, `\ufeff${text.replaceAll('\n', '\r\n')}`),
  'as sorted JSON with stamps': (path, text) =>
    writeFile(path, {
      meta: { lastTouchedVersion: '1' },
      ...Object.fromEntries(Object.entries(JSON5.parse(text)).toReversed()),
    }),
  'by replacing its folder': (path, text) => (
    fs.rmSync(join(path, '..'), { recursive: true }),
    setTimeout(writeFile, 500, path, text)
  ),
};

test.each(Object.keys(SAVES))('a save %s is seen, and is drift only if the meaning changed', async (way) => {
  const { home, drift } = await setUp();
  const seen = () => [drift.state.get().state, ...drift.state.get().changes.map(({ path }) => path)];
  SAVES[way](home.configPath, `${TEXT}// a note`);
  const first = drift.state.get().revision;
  await expect.poll(() => drift.state.get().revision !== first && seen()).toEqual(['clean']);
  SAVES[way](home.configPath, EXPOSED);
  await expect.poll(seen).toEqual(['changed', 'gateway.bind']);
});

test.runIf(canSymlink())('a symlinked config is followed, and stays a symlink through a revert', async () => {
  const home = await scratchHome();
  const real = writeFile(join(home.folder, 'dotfiles', 'claw.json'), TEXT);
  fs.rmSync(home.configPath);
  fs.symlinkSync(real, home.configPath);
  const drift = openDrift(home);
  SAVES['by rename'](real, EXPOSED);
  await expect.poll(() => drift.state.get().count).toBe(1);
  await drift.undo();
  expect([fs.lstatSync(home.configPath).isSymbolicLink(), fs.readFileSync(real, 'utf8')]).toEqual([
    true,
    TEXT,
  ]);
});

test('an included file is watched and edited in place', async () => {
  const home = await scratchHome();
  const part = writeFile(
    join(home.stateDir, 'parts', 'gateway.json5'),
    "{ bind: 'loopback', /* mine */ port: 1 }",
  );
  writeFile(home.configPath, "{ gateway: { $include: './parts/gateway.json5', mode: 'local' } }");
  const drift = openDrift(home);
  writeFile(part, "{ bind: 'lan', /* mine */ port: 2 }");
  await expect.poll(() => drift.state.get().count).toBe(2);
  await drift.undo('gateway.bind');
  expect(fs.readFileSync(part, 'utf8')).toBe('{ bind: "loopback", /* mine */ port: 2 }');
});

test('one key is reverted or kept, leaving the other edits and the comments', async () => {
  const { save, drift, text } = await setUp();
  const edited = EXPOSED.replace('Claw', 'Paw').replace(
    '  ui:',
    '  // new\n  tools: { exec: { ask: "off" } },\n  ui:',
  );
  save(edited);
  await drift.undo('tools.exec.ask', 'gateway.bind');
  expect(text()).toBe(
    TEXT.replace("'loopback'", '"loopback"').replace('Claw', 'Paw').replace('  ui:', '  // new\n  ui:'),
  );
  save(edited);
  await drift.keep('ui');
  expect(drift.paths()).toEqual(['gateway.bind', 'tools.exec.ask']);
  await drift.undo();
  expect(text()).toBe(TEXT.replace("'Claw'", '"Paw"'));
  await expect(drift.undo('nope')).rejects.toThrow(/no change at nope/);
});

test('a stale write is refused, and what a revert replaces can be restored', async () => {
  const { save, drift, text } = await setUp();
  save(EXPOSED);
  const { revision } = drift.read();
  save(`${EXPOSED}// later`);
  await expect(drift.revert(TURN, revision)).rejects.toThrow(/changed again/);
  await expect(drift.accept(revision)).rejects.toThrow(/changed again/);
  await drift.undo();
  expect(text()).toBe(`${TEXT}// later\n`);
  const { id } = drift.history.state.get().versions[1];
  expect(await drift.compare(id)).toMatchObject([{ path: 'gateway.bind', after: '"lan"' }]);
  await drift.restore(TURN, drift.read().revision, id);
  expect(drift.paths()).toEqual(['gateway.bind']);
  await drift.restore(TURN, drift.read().revision, id, true);
  expect([text(), drift.read().state]).toEqual([`${EXPOSED}// later`, 'clean']);
});

test.each([true, false])(
  'changes made while it was not running are found (keychain: %s)',
  async (hasKeychain) => {
    const { home, save, drift, text } = await setUp(TEXT, { hasKeychain });
    await drift.close();
    save(EXPOSED.replace('planted-token', 'another-token'));
    const next = openDrift(home, { hasKeychain });
    expect(next.paths()).toEqual(['gateway.bind', 'gateway.auth.token']);
    await next.undo();
    expect(text()).toBe(TEXT);
  },
);

test('Clawtray’s own write is no drift, and hides nobody else’s', async () => {
  const { save, drift, text } = await setUp();
  save(EXPOSED);
  await drift.editor.set(TURN, [[['session', 'dmScope'], 'per-peer']]);
  expect(drift.paths()).toEqual(['gateway.bind']);
  await drift.editor.during(TURN, [['ui']], async () =>
    save(text().replace('Claw', 'Paw').replace("'local'", "'remote'")),
  );
  expect(drift.paths()).toEqual(['gateway.bind', 'gateway.mode']);
});

test('a routine token refresh is recorded without an alert, and a revert does not undo it', async () => {
  const config = (token, name) => ({
    ui: { name },
    channels: { 'multi-openim': { accounts: { a: { token } } } },
  });
  const { home, save, drift, text } = await setUp(config('a.b.c', 'Claw'));
  save(config('d.e.f', 'Claw'));
  expect([drift.read().state, drift.history.state.get().versions[0].reason]).toEqual(['clean', 'refresh']);
  save(config('g.h.i', 'Paw'));
  expect(drift.paths()).toEqual(['ui.name']);
  await drift.undo();
  expect(JSON.parse(text())).toEqual(config('g.h.i', 'Claw'));

  await drift.close();
  save(config('j.k.l', 'While it was not running'));
  await openDrift(home).undo();
  expect(JSON.parse(text()).ui.name).toBe('Claw');
});

test('a folder in the config’s place is named, and left alone', async () => {
  const { home, drift } = await setUp('{"a": 1}');
  fs.rmSync(home.configPath);
  fs.mkdirSync(home.configPath);
  await expect(drift.undo()).rejects.toThrow(/not a regular file. Move it away/);
  expect(fs.statSync(home.configPath).isDirectory()).toBe(true);
});

test('a file that shrank, vanished or became readable by others is critical, and is put right', async () => {
  const { home, save, drift, text } = await setUp(JSON.stringify({ a: 1, b: 1, c: 1, d: 1, e: 1, f: 1 }));
  const original = text();
  const { mode } = fs.statSync(home.configPath);
  for (const [harm, path] of [
    [() => save('{"a":1}'), '@file.size'],
    [() => fs.rmSync(home.configPath), '@file'],
    ...(isUnix ? [[() => fs.chmodSync(home.configPath, 0o644), '@file.mode']] : []),
  ]) {
    harm();
    await expect.poll(() => drift.state.get().changes[0]).toMatchObject({ path, severity: 'critical' });
    await drift.undo();
    expect([text(), fs.statSync(home.configPath).mode, drift.read().state]).toEqual([
      original,
      mode,
      'clean',
    ]);
  }
});

const [head, tail] = TEXT.split('我的网关配置');
test.each([
  ['UTF-16LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  [
    'GBK',
    Buffer.concat([Buffer.from(head), Buffer.from('ced2b5c4cdf8b9d8c5e4d6c3', 'hex'), Buffer.from(tail)]),
  ],
])('%s is named and converted', async (encoding, bytes) => {
  const { save, drift, text } = await setUp();
  save(bytes);
  const { state, problem, conversions, revision } = drift.read();
  expect([state, problem, conversions[0]]).toEqual([
    'invalid',
    expect.stringContaining(encoding),
    { encoding, sample: '我的网关配置' },
  ]);
  await drift.convert(TURN, revision, encoding);
  expect([text(), drift.read().state]).toEqual([TEXT, 'clean']);
});

test.each([
  ['a syntax error', TEXT.replace("'loopback',", "'loopback'"), /line 6, column 5/],
  ['an empty file', '', /line 1/],
  ['a list', '[]', /one object/],
  ['deep nesting', `{a:${'['.repeat(100_000)}${']'.repeat(100_000)}}`, /64 levels/],
  ['a huge file', `{a:"${'x'.repeat(3_000_000)}"}`, /limit of 2 MB/],
  ['an include cycle', '{ a: { $include: "openclaw.json" } }', /includes itself/],
  ['a missing include', '{ a: { $include: "gone.json" } }', /gone.json does not exist/],
  [
    'an include from elsewhere',
    `{ a: { $include: ${JSON.stringify(import.meta.filename)} } }`,
    /outside the config folder/,
  ],
])('%s is explained, cannot be kept, and can be reverted', async (_name, content, message) => {
  const { save, drift, text } = await setUp();
  save(content);
  expect(drift.read()).toMatchObject({ state: 'invalid', problem: expect.stringMatching(message) });
  await expect(drift.keep()).rejects.toThrow(message);
  await drift.undo();
  expect(text()).toBe(TEXT);
});

test('a revert keeps an included file that it overwrites and that was no longer in use', async () => {
  const home = await scratchHome();
  const part = writeFile(join(home.stateDir, 'part.json'), '{ a: 1 }');
  writeFile(home.configPath, "{ $include: 'part.json' }");
  const drift = openDrift(home);
  writeFile(home.configPath, '{}');
  writeFile(part, '{ a: 2 }');
  await drift.undo();
  const copy = fs.readdirSync(home.stateDir).find((name) => name.startsWith('part.json.replaced'));
  expect([part, join(home.stateDir, copy)].map((file) => fs.readFileSync(file, 'utf8'))).toEqual([
    '{ a: 1 }',
    '{ a: 2 }',
  ]);
});

test('a large added section is one edit, and a key inside a list leaves the list alone', async () => {
  const { save, drift, text } = await setUp('{ list: [{ a: 1 }, { b: 2 }] }');
  const big = Object.fromEntries(Array.from({ length: 1500 }, (_, n) => [`k${n}`, n]));
  save({ list: [{ a: 1 }, { b: 2 }], big });
  await drift.undo('big');
  await drift.editor.set(TURN, [[['list', '1', 'c'], 3]]);
  expect(JSON.parse(text())).toEqual({ list: [{ a: 1 }, { b: 2, c: 3 }] });
});

test('a revert that drops OpenClaw’s stamp leaves it no older backup to put back', async () => {
  const { home, save, drift } = await setUp();
  const stamped = (text) => ({ ...JSON5.parse(text), meta: { lastTouchedVersion: '1' } });
  writeFile(`${home.configPath}.bak`, stamped(EXPOSED));
  save(stamped(EXPOSED.replace('Claw', 'Paw')));
  await drift.undo();
  expect(fs.readFileSync(`${home.configPath}.bak`, 'utf8')).toBe(TEXT);
  const { id } = drift.history.state.get().versions.find(({ reason }) => reason === 'backup');
  expect(await drift.compare(id)).toMatchObject([{ path: 'gateway.bind' }]);
});

test('the history is bounded, and keeps the baseline', async () => {
  const { home, save, drift, text } = await setUp();
  for (let n = 0; n < 110; n++)
    await (save(TEXT.replace('Claw', `v${n}`)), drift.read(), drift.history.flush());
  expect(
    fs.readdirSync(join(home.data, 'profiles', 'default', 'history')).filter((name) => name.endsWith('.bin')),
  ).toHaveLength(101);
  await drift.close();
  await openDrift(home).undo();
  expect(text()).toBe(TEXT);
});

const key = fc.constantFrom('a', 'b', 'c d', 'e.f', '__proto__', 'constructor', '键');
const value = fc.jsonValue({ maxDepth: 2 }).map((json) => JSON.parse(JSON.stringify(json)));
const edit = fc.tuple(
  fc.array(key, { minLength: 1, maxLength: 3 }),
  fc.option(value, { nil: undefined, freq: 3 }),
);

test('editing text does exactly what editing the value does, and keeps the comments outside it', async () => {
  const starts = [
    '{} // end',
    '{"a":1,"a":{"b":2}} // end',
    '{ a: { b: 1 /* , */ }, // }\r\n b: [1,], } // end',
    '\ufeff{\n\ta: {\n\t\t// only\n\t}\n} // end',
  ];
  await fc.assert(
    fc.property(fc.constantFrom(...starts), fc.array(edit, { maxLength: 6 }), (start, edits) => {
      const text = edits.reduce((now, [path, next]) => editText(now, path, next), start);
      expect(JSON5.parse(text)).toEqual(
        edits.reduce((now, [path, next]) => withValue(now, path, next), JSON5.parse(start)),
      );
      expect(text.endsWith('// end')).toBe(true);
    }),
    { seed: 4, numRuns: 500 },
  );
});

test('any edit followed by revert restores the meaning, and no planted secret reaches any output', async () => {
  const { home, save, drift, text } = await setUp();
  const secretKey = fc.constantFrom('token', 'appSecret', 'API_KEY', 'password', 'privateKey');
  const plant = fc
    .tuple(fc.array(key, { maxLength: 2 }), secretKey, fc.nat())
    .map(([path, name, n]) => [[...path, name], `planted-${n}`]);
  await fc.assert(
    fc.property(
      fc.array(fc.oneof(edit, plant), { minLength: 1, maxLength: 5 }),
      fc.boolean(),
      async (edits, oneByOne) => {
        save(TEXT);
        await drift.keep();
        save(
          JSON.stringify(edits.reduce((now, [path, next]) => withValue(now, path, next), JSON5.parse(TEXT))),
        );
        const { count } = drift.read();
        expect(JSON.stringify([drift.read(), drift.history.state.get()])).not.toContain('planted');
        if (oneByOne)
          for (let left = count; left && drift.paths().length; left--) await drift.undo(drift.paths().at(-1));
        else if (count) await drift.undo();
        expect(JSON5.parse(text())).toEqual(JSON5.parse(TEXT));
        if (count && !oneByOne) expect(text()).toBe(TEXT);
      },
    ),
    { seed: 4, numRuns: 120 },
  );
  save({ x: { appSecret: 'planted-last' } });
  await drift.keep();
  await drift.history.flush();
  const files = fs
    .readdirSync(home.data, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile());
  expect(
    files.filter(({ parentPath, name }) => fs.readFileSync(join(parentPath, name)).includes('planted')),
  ).toEqual([]);
});

test.each([
  ['its mode is 0400', (home) => fs.chmodSync(home.configPath, 0o400)],
  ['its mode is 0444', (home) => fs.chmodSync(home.configPath, 0o444)],
  ['Nix manages it', (home) => (home.env.OPENCLAW_NIX_MODE = '1')],
  ['.env says so', (home) => writeFile(join(home.stateDir, '.env'), 'OPENCLAW_CONFIG_READONLY=1\n')],
])('neither a config nor its backup is written when %s', async (_name, protect) => {
  const home = await scratchHome();
  const drift = openDrift(home);
  const backup = writeFile(`${home.configPath}.bak`, '{"gateway": {}}');
  home.edit((config) => (config.logging.level = 'debug'));
  protect(home);
  const files = () => [home.configPath, backup].map((file) => fs.readFileSync(file, 'utf8'));
  const before = files();
  await expect(drift.undo()).rejects.toThrow(/read-only/);
  await expect(drift.editor.set(TURN, [[['logging', 'level'], 'info']])).rejects.toThrow(/read-only/);
  await expect(drift.editor.during(TURN, [], async () => fs.rmSync(backup))).rejects.toThrow(/read-only/);
  expect(files()).toEqual(before);
  await drift.keep();
  expect(drift.read().state).toBe('clean');
});
