import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { asRoot } from '../../../../scripts/tools.ts';
import { startCore } from '../../../support/core.ts';
import { scratchHome } from '../../../support/scratch.ts';

const NOBODY = 65534;
/** It answers as OpenClaw, says when it is offered a connection, and ends with its stdin. */
const SQUATTER = `process.setuid(${NOBODY});
  require('node:http').createServer((_request, response) => response.end('{"status":"live"}'))
    .on('upgrade', () => console.log('upgrade'))
    .listen(process.argv[1], '127.0.0.1', () => console.log('listening'));
  process.stdin.resume().on('end', process.exit);`;

test('another user’s process is a stranger, and is not connected to', async () => {
  const home = await scratchHome();
  const [command, ...args] = asRoot(process.execPath, '-e', SQUATTER, String(home.port));
  const squatter = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => squatter.stdin.end());
  let said = '';
  await once(
    squatter.stdout.on('data', (text) => (said += text)),
    'data',
  );
  const core = startCore(home);
  onTestFinished(() => core.quit());
  const [gateway] = await core.until(({ services }) => services[0].reason && services);
  expect([gateway.reason, said]).toEqual([
    expect.stringContaining(`cannot use port ${home.port}`),
    'listening\n',
  ]);
});
