// `clawtray watch`, on a headless Clawtray and the real gateway.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CLI, cli, startHeadless } from '../../support/clawtray.ts';
import { connectOperator } from '../../support/clients.ts';
import { writeFile } from '../../support/home.ts';
import { borrowGateway } from '../../support/shared-gateway.ts';
import { inTerminal } from '../../support/terminal.ts';
import { waitFor } from '../../support/wait.ts';

let home, tray, agent;
const ask = (command, more) => agent.request('exec.approval.request', { command, twoPhase: true, ...more });
const deny = ({ id }) => agent.request('exec.approval.resolve', { id, decision: 'deny' });

function watch(...flags) {
  const child = spawn(process.execPath, [CLI, 'watch', ...flags], { env: home.env });
  const watcher = { child, stdout: '', stderr: '', exitCode: once(child, 'close').then(([code]) => code) };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (watcher[name] += text));
  const events = () =>
    watcher.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return Object.assign(watcher, {
    about: (id) => events().filter((event) => event.id === id),
    shows: (text) => waitFor(() => watcher.stdout.includes(text)),
  });
}

beforeAll(async () => {
  home = await borrowGateway();
  tray = await startHeadless(home);
  await tray.until(({ ok }) => ok);
  agent = await connectOperator(home);
});
afterAll(() => {
  agent.stop();
  home.remove();
});

test('it begins with what waits, follows requests and problems, and ends on Ctrl-C', async () => {
  const began = Date.now();
  const early = await ask('echo early');
  const { id, title } = await tray.item(/early/);
  const watcher = watch('--json');
  await watcher.shows(id);
  await deny(early);
  await expect
    .poll(() => watcher.about(id))
    .toEqual(
      ['added', 'removed'].map((event) => ({
        at: expect.stringMatching(/^\d{4}-.*Z$/),
        event,
        type: 'request',
        id,
        title,
      })),
    );
  expect(Date.parse(watcher.about(id)[0].at)).toBeGreaterThanOrEqual(began);

  const accepted = readFileSync(home.configPath);
  home.edit((config) => (config.logging.level = 'warn'));
  await watcher.shows('config-changed');
  writeFile(home.configPath, accepted);
  await expect
    .poll(() => watcher.about('config-changed'))
    .toMatchObject([
      { event: 'added', type: 'problem' },
      { event: 'removed', type: 'problem' },
    ]);
  watcher.child.kill('SIGINT');
  expect([await watcher.exitCode, watcher.stderr]).toEqual([0, '']);
});

test('a watcher that was suspended misses none of the requests that came and went', async () => {
  const first = await ask('echo first');
  const watcher = watch('--json');
  await watcher.shows((await tray.item(/first/)).id);
  watcher.child.kill('SIGSTOP');
  const ids = [];
  for (let count = 0; count < 5; count++) {
    const request = await ask(`echo brief ${count}`);
    ids.push((await tray.item(new RegExp(`brief ${count}`))).id);
    await deny(request);
  }
  await deny(first);
  await tray.until(({ inbox }) => !inbox.items.length);
  watcher.child.kill('SIGCONT');
  await expect
    .poll(() => ids.map((id) => watcher.about(id).map(({ event }) => event)))
    .toEqual(ids.map(() => ['added', 'removed']));
  watcher.child.kill();
});

test('on a terminal, a stranger’s text is one line with no escapes', async () => {
  const terminal = inTerminal(home, [process.execPath, CLI, 'watch']);
  await terminal.shows('Press Ctrl-C to stop.');
  const request = await ask('echo odd', { agentId: 'one\ntwo\x1b[2J' });
  const { id } = await tray.item(/odd/);
  await deny(request);
  await terminal.shows('Request ended');
  terminal.type('\x03');
  expect(await terminal.exitCode).toBe(0);
  expect(terminal.output).toMatch(
    new RegExp(`^[-\\d]{10} [:\\d]{5}  New request: .*one.*two.*  \\(${id}\\)\r$`, 'm'),
  );
  expect(terminal.output).not.toContain('\x1b[2J');
});

test('it ends quietly at the next line once its reader has left', async () => {
  const request = await ask('echo unread');
  const watcher = watch();
  await watcher.shows('New request');
  watcher.child.stdout.destroy();
  await deny(request);
  expect([await watcher.exitCode, watcher.stderr]).toEqual([0, '']);
});

test('it exits 3 when Clawtray quits, and when it is not running', async () => {
  const request = await ask('echo last');
  const watcher = watch();
  await watcher.shows('New request');
  await deny(request);
  expect((await cli(home, ['quit'])).code).toBe(0);
  expect([await watcher.exitCode, watcher.stderr]).toEqual([3, expect.stringContaining('Clawtray quit')]);
  expect(await cli(home, ['watch', '--json'])).toMatchObject({
    code: 3,
    stdout: '',
    stderr: expect.stringContaining('not running'),
  });
});
