// Slow work on a real terminal and in a pipe. The work is a sidecar that stops only when the test lets it.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { CLI, cli, startHeadless } from '../../support/clawtray.ts';
import { makeHome, writeFile } from '../../support/home.ts';
import { inTerminal } from '../../support/terminal.ts';
import { sleep, waitFor } from '../../support/wait.ts';

const ERASE_LINE = '\r\x1b[K';
const SLOW =
  'trap "until [ -e go ]; do sleep 0.1; done; exit" TERM; touch ready; while :; do sleep 0.1; done';

let home, tray;
const letItStop = () => writeFile(join(home.folder, 'go'), '');
const clawtray = (...words) => [process.execPath, CLI, ...words];

beforeAll(async () => {
  home = await makeHome({ openclaw: '/nowhere' });
  home.settings({ sidecars: [{ id: 'slow', command: 'sh', args: ['-c', SLOW] }] });
  tray = await startHeadless(home);
});
beforeEach(async () => {
  rmSync(join(home.folder, 'go'), { force: true });
  await cli(home, ['start', 'slow']);
  await waitFor(() => (rmSync(join(home.folder, 'ready')), true));
});
afterAll(() => home.remove());

/** Lets it stop only after longer than a terminal waits before it shows progress. */
async function stopSlowly() {
  await tray.until(({ services }) => services.some(({ drainUntil }) => drainUntil !== null));
  await sleep(800);
  letItStop();
}

test('a terminal shows what is being done, and erases that before the result', async () => {
  const terminal = inTerminal(home, clawtray('stop', 'slow'));
  await terminal.shows('Stopping slow…');
  letItStop();
  expect(await terminal.exitCode).toBe(0);
  expect(terminal.output.split(ERASE_LINE).at(-1)).toBe('slow: Stopped\r\n');
  expect(terminal.output.split('\n')).toHaveLength(2);
});

test('a pipe gets only the result', async () => {
  const [result] = await Promise.all([cli(home, ['stop', 'slow']), stopSlowly()]);
  expect(result).toMatchObject({ code: 0, stdout: 'slow: Stopped\n', stderr: '' });
});

test.each([
  ['whose output is piped', ['sh', '-c', '"$@" | cat', 'sh'], {}],
  ['that cannot erase', [], { TERM: 'dumb' }],
])('a terminal %s gets only the result', async (_which, wrapper, env) => {
  const terminal = inTerminal(home, [...wrapper, ...clawtray('stop', 'slow')], env);
  await Promise.all([terminal.exitCode, stopSlowly()]);
  expect(terminal.output).toBe('slow: Stopped\r\n');
});

test('a question is not drawn over, and the advice of “quit” stays above its progress', async () => {
  const setup = inTerminal(home, clawtray('setup'));
  await setup.shows('Go ahead? [y/N] ');
  await sleep(800);
  setup.type('n\n');
  expect(await setup.exitCode).toBe(1);
  expect(setup.output).toMatch(/Go ahead\? \[y\/N\] n\r\nCancelled\. Nothing was changed\.\r\n$/);

  const quit = inTerminal(home, clawtray('quit'));
  await quit.shows('Stopping slow…');
  letItStop();
  expect(await quit.exitCode).toBe(0);
  expect(quit.output.match(/run “clawtray quit --force”\.\r\n/g)).toHaveLength(1);
  expect(quit.output.endsWith(ERASE_LINE)).toBe(true);
});
