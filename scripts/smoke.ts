// Starts a packaged Clawtray in a throwaway home, asks it for its status and quits it.
// Usage: node scripts/smoke.ts EXECUTABLE
import assert from 'node:assert';
import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sleep } from '../common/tasks.ts';

const home = realpathSync.native(mkdtempSync(join(tmpdir(), 'clawtray-')));
const env = {
  ...process.env,
  CLAWTRAY_HOME: home,
  OPENCLAW_STATE_DIR: home,
  OPENCLAW_BIN: join(home, 'none'),
  GLOVES_BIN: join(home, 'none'),
};
const ask = (...args: string[]): { status: number | null; stdout: string } =>
  spawnSync(process.execPath, ['dist/cli.cjs', ...args], { env, encoding: 'utf8' });

const app = spawn(process.argv[2]!, process.argv.slice(3), { env, stdio: 'inherit' });
const exited = new Promise((resolve) => app.on('exit', resolve));
for (let tries = 0; tries < 120 && !ask('status').stdout.includes('OpenClaw is not at'); tries++)
  await sleep(500);
assert.equal(JSON.parse(ask('status', '--json').stdout).services[0].state, 'absent');
assert.equal(ask('quit').status, 0);
assert.equal(await exited, 0);
console.log('The packaged app starts, answers and quits.');
