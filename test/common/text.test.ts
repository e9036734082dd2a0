import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRedactor } from '../../common/redact.ts';
import { tooLong } from '../../common/request.ts';
import { clip, visible } from '../../common/text.ts';
import { childEnv } from '../../main/base/env.ts';

test.each([
  ['<b>Eve</b> &', '<b>Eve</b> &'],
  ['ls\u202egnp.sh', 'ls⟨U+202E⟩gnp.sh'],
  ['a\x1b[2Jb\nc', 'a⟨U+001B⟩[2Jb⏎c'],
  ['r\u200bm\u00a0x\u3164', 'r⟨U+200B⟩m⟨U+00A0⟩x⟨U+3164⟩'],
  ['张三 ❤️ 👩‍💻', '张三 ❤️ 👩‍💻'],
  ['a\u200db', 'a⟨U+200D⟩b'],
])('visible(%j)', (text, shown) => expect(visible(text)).toBe(shown));

test('no control or direction character gets through, and clipping splits no character', async () => {
  await fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => {
      expect(visible(text)).not.toMatch(/[\p{Cc}\p{Bidi_Control}]/u);
      expect(clip(text, 5).isWellFormed()).toBe(true);
    }),
    { seed: 1 },
  );
});

test.each([
  ['known hunter2-value here', 'known •••• here'],
  ['https://me:pa55word@example.org/?token=abcdefgh&x=1', 'https://me:••••@example.org/?token=••••&x=1'],
  ['Authorization: Bearer abcdefghijkl', 'Authorization: Bearer ••••'],
  ['GET /bot123456:AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA/getMe', 'GET /bot••••/getMe'],
  ['{"apiKey": "abcdef123456"}', '{"apiKey": "••••"}'],
  ['ui: Unrecognized key: "allowInsecureAuth"', 'ui: Unrecognized key: "allowInsecureAuth"'],
  ['duplicate key: dangerouslyDisableDeviceAuth', 'duplicate key: dangerouslyDisableDeviceAuth'],
  ['Unknown key: "f81d4fae7dec11d0a76500a0c91e6bf6"', 'Unknown key: "••••"'],
  ['Unrecognized key: "forceFlushTranscriptBytes"', 'Unrecognized key: "forceFlushTranscriptBytes"'],
  ['Unrecognized key: "_note to self"', 'Unrecognized key: "_note to self"'],
  [
    'Unrecognized key: "允许不安全的身份验证允许不安全的身份验证"',
    'Unrecognized key: "允许不安全的身份验证允许不安全的身份验证"',
  ],
  ['Unrecognized key: "xqTzkRwpLmvBndKsjHgfYc"', 'Unrecognized key: "••••"'],
  ['unknown key=hunter2hunter2', 'unknown key=••••'],
  ['Invalid API key: correctHorseBatteryStaple', 'Invalid API key: ••••'],
  ['token mismatch on port 18789', 'token mismatch on port 18789'],
])('redact(%j)', (text, masked) => {
  const redactor = createRedactor();
  redactor.remember('hunter2-value');
  expect(redactor.redact(text)).toBe(masked);
});

test('children inherit nothing of Electron or of an AppImage', () => {
  const mount = '/tmp/.mount_ClawXYZ';
  expect(
    childEnv({
      APPDIR: mount,
      APPIMAGE: '/apps/Clawtray.AppImage',
      ELECTRON_RUN_AS_NODE: '1',
      INVOCATION_ID: 'abc',
      JOURNAL_STREAM: '8:1',
      PATH: `${mount}:${mount}/usr/sbin:/usr/bin`,
      LD_LIBRARY_PATH: `${mount}/usr/lib:`,
      XDG_CURRENT_DESKTOP: 'Unity',
      ORIGINAL_XDG_CURRENT_DESKTOP: 'ubuntu:GNOME',
      LANG: 'C',
    }),
  ).toEqual({ PATH: '/usr/bin', XDG_CURRENT_DESKTOP: 'ubuntu:GNOME', LANG: 'C' });
});

test.each([
  ['x'.repeat(140), false],
  ['x'.repeat(141), true],
  [`echo${' WWWWWWWWWWWWWWW'.repeat(7)} tail`, true],
  [`echo ${'⸻'.repeat(20)}; tail`, true],
  ['Привет, мир. '.repeat(10), false],
  ['删'.repeat(70), false],
  ['删'.repeat(71), true],
  [`ls${' '.repeat(60)}; rm -rf ~`, true],
])('whether a notification would cut %j short: %s', (detail, cut) =>
  expect(Boolean(tooLong(detail))).toBe(cut),
);
