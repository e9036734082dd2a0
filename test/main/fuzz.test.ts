// Each parser of our own, on damaged copies of good input. It may refuse, but only in the way it says.
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import * as fc from 'fast-check';
import JSON5 from 'json5';
import { toBuffer } from 'qrcode';
import { expect, test, vi } from 'vitest';
import { createRedactor } from '../../common/redact.ts';
import { DEFAULT_SETTINGS, settingsSchema } from '../../main/base/settings-schema.ts';
import { openSettings } from '../../main/base/settings.ts';
import { jwtExpiry } from '../../main/features/channels/openim.ts';
import { qrRows } from '../../main/features/channels/qr.ts';
import { wechatLogin } from '../../main/features/channels/wechat-login.ts';
import { decrypt, encrypt } from '../../main/features/drift/cipher.ts';
import { conversionsOf } from '../../main/features/drift/conversion.ts';
import { findGloves } from '../../main/features/gloves/install.ts';
import { listAccessRequests } from '../../main/features/gloves/requests.ts';
import { readStore } from '../../main/features/gloves/store.ts';
import { parseJson5 } from '../../main/base/json5.ts';
import { configOf } from '../../main/openclaw/config/read.ts';
import { parseDotEnv } from '../../main/openclaw/config/variables.ts';
import { changesBetween } from '../support/drift.ts';
import { writeFile } from '../support/home.ts';
import { scratchHome } from '../support/scratch.ts';
import { TURN } from '../support/turn.ts';

const noise = fc.oneof(
  fc.uint8Array({ maxLength: 4 }),
  fc.constantFrom('{', '}', '"', '\\', 'null', '[', '\n', '/*', '$include:', '1e999'),
);

const damaged = (sample) =>
  fc.array(fc.tuple(fc.nat(), fc.nat(6), noise), { minLength: 1, maxLength: 3 }).map((cuts) =>
    cuts.reduce((bytes, [where, removed, added]) => {
      const at = where % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)]);
    }, Buffer.from(sample)),
  );

const fuzz = (sample, check, numRuns = 400) =>
  fc.assert(
    fc.property(damaged(sample), (bytes) => void check(bytes)),
    { seed: 8, numRuns },
  );

function orRefusal(message, read) {
  try {
    return read();
  } catch (error) {
    expect(error.message).toMatch(message);
  }
}

test('the config reader gives a value or a problem, and what follows it copes with either', async () => {
  const { redact } = createRedactor();
  const part = { bytes: Buffer.from('{ bind: "lan" }'), mode: 0o600 };
  const text = "// 注释\n{ gateway: { $include: ['part'], auth: { token: 'abc' } }, list: [1, { a: null }] }";
  for (const sample of [text, Buffer.from(`\ufeff${text}`, 'utf16le')]) {
    await fuzz(sample, (bytes) => {
      const config = configOf(
        '/c',
        new Map([
          ['/c', { bytes, mode: 0o600 }],
          ['/part', part],
        ]),
      );
      expect(Boolean(config.value)).toBe(!config.problem);
      expect(conversionsOf(config, redact)).toBeInstanceOf(Array);
      if (config.value) expect(changesBetween({}, config.value)).toBeInstanceOf(Array);
    });
  }
});

test('the quick way of reading JSON5 agrees with the JSON5 parser, on what it accepts and on what it refuses', async () => {
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  const outcome = (parse) => {
    try {
      return parse();
    } catch {
      return 'refused';
    }
  };
  const agree = (text) =>
    expect(outcome(() => parseJson5(text, ''))).toEqual(outcome(() => JSON5.parse(text)));
  await fuzz(
    `{ a: 'x // y', "b,]": [1, 2,], /* c: 'd' */ $e: { f: "g: 'h'\\n", }, // i\n j: null }`,
    (bytes) => agree(String(bytes)),
    3000,
  );
  const piece = fc.constantFrom(...'{}[],:\'"/*\\ \n\u2028a1.', '//', '/*', '*/', 'a:', 'true', '"a"');
  await fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 9 }),
      fc.constantFrom('[_]', '{_}', '_'),
      (pieces, around) => void agree(around.replace('_', pieces.join(''))),
    ),
    { seed: 8, numRuns: 20_000 },
  );
});

test('.env files and tokens', async () => {
  await fuzz('A=1\nexport B="x y"\nC=\'z\' # c', (bytes) =>
    expect(Object.values(parseDotEnv(String(bytes))).every((value) => typeof value === 'string')).toBe(true),
  );
  await fuzz('e30.eyJleHAiOjEwMDB9.c2ln', (bytes) =>
    expect(Number.isNaN(new Date(jwtExpiry(String(bytes))).getTime())).toBe(false),
  );
});

test('settings are always usable', async () => {
  const { data } = await scratchHome();
  await fuzz(
    JSON.stringify({ version: 1, ...DEFAULT_SETTINGS, sidecars: [{ id: 'a', command: 'b', health: '80' }] }),
    (bytes) => {
      writeFile(join(data, 'settings.json'), bytes);
      expect(settingsSchema.safeParse(openSettings(data, () => {}).get()).success).toBe(true);
    },
  );
});

test('gloves’ files', async () => {
  const { folder: root, env } = await scratchHome();
  const record = {
    id: 'a',
    secret_name: 'b',
    requested_by: 'c',
    reason: 'd',
    expires_at: '2999-01-01T00:00:00Z',
    status: 'pending',
  };
  await fuzz(JSON.stringify([record]), (bytes) => {
    writeFile(join(root, 'pending.json'), bytes);
    orRefusal(/cannot be read/, () => listAccessRequests(root));
  });
  const line = JSON.stringify({
    timestamp: '2026-01-01T00:00:00Z',
    event: 'e',
    id: 'a',
    expires_at: '2026-01-01T00:00:00Z',
    vault_name: 'v',
  });
  await fuzz(line, (bytes) => {
    for (const name of ['audit.jsonl', 'meta/a.json']) writeFile(join(root, name), bytes);
    writeFile(join(root, 'vaults/sessions.json'), `[${bytes}]`);
    const { events, vaults } = readStore(root);
    expect([...events.map(({ at }) => at), ...vaults.map(({ expiresAt }) => expiresAt)]).not.toContain(NaN);
  });
  await fuzz('[daemon]\nbind = "127.0.0.1:7788"\n[paths]\nroot = "x"\n', (bytes) => {
    const GLOVES_CONFIG = writeFile(join(root, 'gloves.toml'), bytes);
    expect(findGloves({ ...env, GLOVES_CONFIG }, DEFAULT_SETTINGS, root).host).toMatch(/^(127\.|::1)/);
  });
});

test('a damaged history file never opens as something else', async () => {
  const key = randomBytes(32);
  const files = new Map([['/c', { bytes: Buffer.from('{}'), mode: 0o600 }]]);
  await fuzz(encrypt(files, key), (bytes) =>
    expect(orRefusal(/./, () => decrypt(bytes, key)) ?? files).toEqual(files),
  );
});

test('QR images', async () => {
  const good = qrRows('2@code');
  await fuzz(
    await toBuffer('2@code'),
    (bytes) =>
      expect(
        orRefusal(/not a QR code/, () => qrRows(`data:image/png;base64,${bytes.toString('base64')}`)) ?? good,
      ).toEqual(good),
    100,
  );
});

test('WeChat’s output reads the same however the pipe cuts it', async () => {
  const output =
    '\x1b[32m正在启动\x1b[0m\n▄▀█\n\x1b[39mhttps://a.example/1\r\n⏳ 二维码已过期，正在刷新...\nhttps://a.example/2\n正在验证\n输入手机微信显示的数字，以继续连接：\n已将此 OpenClaw 连接到微信。\n';
  await fc.assert(
    fc.property(fc.array(fc.nat(output.length), { maxLength: 30 }), async (cuts) => {
      const seen = [];
      const edges = [0, ...cuts.toSorted((a, b) => a - b), output.length];
      const run = async (_args, { onOutput }) => (
        edges.slice(1).forEach((end, at) => onOutput(output.slice(edges[at], end))),
        { code: 1 }
      );
      const note = (what) => seen.push(what);
      await wechatLogin(
        TURN,
        { run },
        {
          signal: new AbortController().signal,
          show: note,
          mark: note,
          askNumber: async () => note('number'),
        },
      );
      expect(seen).toEqual(['https://a.example/1', 'refreshing', 'https://a.example/2', 'scanned', 'number']);
    }),
    { seed: 8 },
  );
});
