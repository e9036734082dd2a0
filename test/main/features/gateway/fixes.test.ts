import { expect, test } from 'vitest';
import { fixToStart } from '../../../../main/features/gateway/fixes.ts';

const WRONG_VALUE = 'logging.level: Invalid input (allowed: "info", "debug"), got: "loud"';
const UNKNOWN_KEY = 'gateway.controlUi: Unrecognized key: "allowInsecureAuth"';

test.each([
  [[UNKNOWN_KEY], ['Run Doctor…', 'Config'], /^Run “openclaw doctor --fix”/],
  [[WRONG_VALUE, UNKNOWN_KEY], ['Run Doctor…', 'Config'], /^Run “openclaw doctor --fix”/],
  [
    ['tools.web.search.apiKey: *** web_search provider config must use plugins'],
    ['Run Doctor…', 'Config'],
    /^Run/,
  ],
  [[WRONG_VALUE], ['Config', 'Run Doctor…'], /^Correct the value/],
  [['gateway.auth.password: *** input'], ['Config', 'Run Doctor…'], /^Correct the value/],
])('a config refused for %j offers %j', (issues, labels, step) => {
  const lastLines = [
    'Gateway failed to start: Invalid config at /home/me/.openclaw/openclaw.json:',
    ...issues.map((issue) => `openclaw.json:1 — ${issue}`),
    'Run "openclaw doctor --fix" to repair, then retry.',
  ];
  const service = { id: 'gateway', state: 'failed', trouble: 'config', lastLines };
  const { fix, alternative, nextStep } = fixToStart(service, false);
  expect([[fix.label, alternative.label], nextStep]).toEqual([labels, expect.stringMatching(step)]);
});
