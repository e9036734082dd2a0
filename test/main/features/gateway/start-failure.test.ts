import { expect, test } from 'vitest';
import { causeIn } from '../../../../main/features/gateway/start-failure.ts';

const at = '2026-01-01T00:00:00.000+00:00';

test.each([
  [
    "Error [ERR_MODULE_NOT_FOUND]: Cannot find package 'jiti' imported from /x/openclaw.mjs",
    'install',
    'jiti',
  ],
  ['Error: openclaw: missing dist/entry.(m)js (build output).', 'install', 'dist/entry'],
  [
    'openclaw: Node 20.20.2: node:sqlite is unavailable; use 24.16+/26.1+ or a build with the fix.',
    'node',
    '20.20.2',
  ],
  ['openclaw: Node.js v22.12+ is required (current: v20.1.0).', 'node', 'v20.1.0'],
  ['openclaw requires Node >=22.12.0.', 'node', '22.12.0'],
  [
    `${at} Gateway failed to start: gateway already running (pid 4321); lock timeout after 5000ms`,
    'rival',
    '4321',
  ],
  [
    'Gateway failed to start: This operation requires exclusive offline state ownership',
    'rival',
    'Stop that gateway',
  ],
  [
    'StartupMaintenanceRequiredError: Legacy workspace setup state requires migration at /x/workspace-state.json.',
    'database',
    'Run “openclaw doctor --fix”',
  ],
  [
    'Gateway failed to start: Cron state: retired files whose last writer predates July 1, 2026: /x/jobs.json. Upgrade through OpenClaw 2026.9.7, then retry.',
    'database',
    'Install 2026.9.7',
  ],
  ['Gateway start blocked: set gateway.mode=local (current: remote)', 'config', 'gateway.mode'],
  ['Refusing to bind gateway to lan without auth.', 'config', 'without auth'],
  [
    'FATAL ERROR: Reached heap limit Allocation failed - JavaScript heap out of memory',
    undefined,
    'out of memory',
  ],
  ["Error: ENOSPC: no space left on device, open '/x'", 'disk', 'disk is full'],
  ['Gateway failed to start: listen EACCES: permission denied 127.0.0.1:80', undefined, 'EACCES'],
])('“%s”', (line, trouble, words) => {
  const cause = causeIn([
    `${at} [gateway] loading configuration…`,
    line,
    '    at run (node:internal/x:1:1)',
    'Node.js v24.21.0',
  ]);
  expect([cause.trouble, cause.reason]).toEqual([trouble, expect.stringContaining(words)]);
});

test('an error that it lived through is not the cause of its end', () => {
  expect(
    causeIn(["Error: Cannot find module 'left-pad'", '[openclaw] Uncaught exception: TypeError: boom'])
      .reason,
  ).toMatch(/^The gateway failed.*boom/);
  expect(causeIn([`${at} [plugins] x failed during load: Cannot find module 'y'`])).toBeUndefined();
  expect(causeIn(['Error: database disk image is malformed', `${at} [gateway] ready`])).toBeUndefined();
});
