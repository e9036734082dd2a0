// A script in OpenClaw's place, for ends that the real gateway cannot be made to have.
import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { sleep } from '../../../../common/tasks.ts';
import { startCore } from '../../../support/core.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

const SERVE = `require('http').createServer((_, reply) => reply.end('{"status":"live"}')).listen(PORT, '127.0.0.1');
process.on('SIGTERM', () => process.exit(0));`;

async function started(asGateway, handoff = 'none') {
  const home = await scratchHome();
  const calls = join(home.folder, 'calls');
  home.env.OPENCLAW_BIN = writeFile(
    join(home.folder, 'package/openclaw.cjs'),
    `const { OPENCLAW_SUPERVISOR_MODE: mode = '-', OPENCLAW_NO_RESPAWN: inPlace = '-' } = process.env;
    require('fs').appendFileSync(${JSON.stringify(calls)}, [mode, inPlace, ...process.argv.slice(2)].join(' ') + '\\n');
    if (process.argv[3] === 'run') { ${asGateway.replace('PORT', home.port)} } else console.log('{"status": "${handoff}"}');`,
  );
  const core = startCore(home);
  onTestFinished(() => core.quit());
  return { home, core, calls: () => readFileSync(calls, 'utf8').trim().split('\n') };
}

/** It speaks no WebSocket, so being up shows as a handshake that fails. */
const isUp = ({ gateway, services }) => gateway.connection.problem && services[0].reason && services[0].pid;

test('a handoff is taken for its pid, by a command that is not marked as the gateway', async () => {
  const { core, calls } = await started(SERVE, 'accepted');
  const pid = await core.until(isUp);
  process.kill(pid, 'SIGTERM');
  await expect
    .poll(calls)
    .toEqual([
      'external - gateway run',
      `- - gateway restart-handoff consume --expected-pid ${pid} --json`,
      'external - gateway run',
    ]);
  expect((await core.service('gateway')).outage).toBeNull();
});

test('a stop from outside that ends in its own watchdog’s kill is a stop, and a kill alone is a crash', async () => {
  const lingers = `console.log(new Date().toISOString(), '[gateway] received SIGTERM; shutting down'), process.kill(process.pid, 'SIGKILL')`;
  const quotes = `console.log('[chat] Ann wrote: [gateway] received SIGTERM; shutting down');`;
  const { core } = await started(quotes + SERVE.replace('process.exit(0)', `(${lingers})`));
  const first = await core.until(isUp);
  process.kill(first, 'SIGKILL');
  const second = await core.until((now) => isUp(now) !== first && isUp(now));
  process.kill(second, 'SIGTERM');
  expect((await core.service('gateway', 'stopped')).trouble).toBe('stopped-outside');
});

test('a migration that it refuses at startup is not tried again until the database changes', async () => {
  const { home, core, calls } = await started(
    `console.error('Error: retired files whose last writer predates July. Upgrade through OpenClaw 2026.9.7.'); process.exit(78);`,
  );
  expect((await core.service('gateway', 'failed')).reason).toContain('Install 2026.9.7');
  expect(calls()).toHaveLength(1);
  writeFile(join(home.stateDir, 'state', 'openclaw.sqlite'), '');
  await expect.poll(calls).toHaveLength(2);
});

test('a clean end while its files are away is part of a reinstall, and no stop', async () => {
  const { home, core } = await started(SERVE);
  const pid = await core.until(isUp);
  const folder = join(home.folder, 'package');
  renameSync(folder, `${folder}-away`);
  await core.call('findOpenClaw');
  process.kill(pid, 'SIGTERM');
  await core.service('gateway', 'absent');
  renameSync(`${folder}-away`, folder);
  expect(await core.until(isUp)).not.toBe(pid);
});

test('leaving with code 0 before it is up is a failed start, and files that it writes do not bring a retry', async () => {
  const { core, calls } = await started('');
  expect((await core.service('gateway', 'failed')).reason).toMatch(/exited with code 0.*5 times/);
  await sleep(6000);
  expect(calls().filter((call) => call.endsWith('run'))).toHaveLength(5);
});

test.each([
  ['./late.cjs', 'late.cjs'],
  ['late', 'node_modules/late/index.js'],
])('it is started again when the module %s arrives', async (name, file) => {
  const { home, core } = await started(`require('${name}'); ${SERVE}`);
  expect(await core.service('gateway', 'failed')).toMatchObject({
    trouble: 'install',
    reason: expect.stringContaining(name),
  });
  writeFile(join(home.folder, 'package', file), '');
  await core.until(isUp);
});

test('attach-only starts nothing, until it is turned off', async () => {
  const { core, calls } = await started(SERVE);
  await core.until(isUp);
  await core.call('updateSettings', { attachOnly: true });
  await core.call('service', { id: 'gateway', verb: 'stop' });
  await core.call('service', { id: 'gateway', verb: 'start' });
  await core.until(({ services }) => services[0].trouble === 'attach-only');
  expect(calls()).toHaveLength(1);
  await core.call('updateSettings', { attachOnly: false });
  await expect.poll(calls).toHaveLength(2);
});
