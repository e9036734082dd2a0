import { expect, test } from 'vitest';
import { bridgeIn } from '../../../main/openclaw/refusals.ts';

test.each([
  ['Sandbox registries: retired files: /x. Upgrade through OpenClaw 2026.9.7, then retry.', '2026.9.7'],
  [
    '◇  Config ───╮\n│  Config contains retired keys: a. Install  │\n│  OpenClaw 2026.9.5, then upgrade.  │\n├───╯',
    '2026.9.5',
  ],
  ['It is outside the support window. Run openclaw doctor --fix on 2026.9.5 first.', '2026.9.5'],
  ['Removed a retired key.\n\nThis plugin needs more: install OpenClaw 2027.1.1.', undefined],
])('the release to go through in %j', (output, version) => expect(bridgeIn(output)?.version).toBe(version));
