// A real gateway's requests on real notification servers, read off the screen and clicked with the pointer.
import { spawn } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { SETTLE_MS } from '../../common/request.ts';
import { CLI, cli, observeSocket, startGateway, startHeadless } from '../support/clawtray.ts';
import { connectOperator } from '../support/clients.ts';
import { startBus, startKeyring } from '../support/desktop.ts';
import { makeHome } from '../support/home.ts';
import { startGnome, startSway } from '../support/screens.ts';
import { sleep, waitFor } from '../support/wait.ts';

let home, agent, tray;

const ask = async (command) =>
  (
    await agent.request('exec.approval.request', {
      command,
      cwd: '/srv/site',
      agentId: 'main',
      twoPhase: true,
      timeoutMs: 600_000,
    })
  ).id;
const outcome = async (id) => (await agent.request('approval.get', { id })).approval.decision;
const connected = () => tray.until(({ gateway }) => gateway.connection.phase === 'connected');

async function quit() {
  await cli(home, ['quit']);
}

beforeAll(async () => {
  home = await makeHome({ audit: false });
  await startBus(home);
  await startKeyring(home);
  await startGateway(home);
  agent = await connectOperator(home);
});

afterAll(() => {
  agent?.stop();
  home.remove();
});

describe('GNOME Shell', () => {
  const BANNER = { area: [385, 30, 510, 220] };
  let gnome;
  const button = (words, label) => words.find(({ text }) => text === label);

  /** Somebody is at the desk, for longer than an ordinary banner stays. */
  async function work() {
    for (let move = 0; move < 16; move++) await gnome.xdotool('mousemove', 100 + move, 600, 'sleep', 0.4);
  }

  beforeAll(async () => {
    gnome = await startGnome(home);
    tray = await startHeadless(home);
    await connected();
  });
  afterAll(() => quit().then(gnome.stop));

  test('a request keeps its buttons while the person works, and after the screen went dark', async () => {
    const id = await ask('git status');
    // GNOME's own banner about running as root comes first.
    await waitFor(async () => (await work(), button(await gnome.words('gnome-request', BANNER), 'Approve')));
    await work();
    expect(button(await gnome.words('gnome-request', BANNER), 'Approve')).toBeDefined();

    await gnome.darken(true);
    await gnome.shows('gnome-dark', /^(?!.*Approve)/, BANNER);
    await gnome.darken(false);
    const words = await gnome.shows('gnome-back-at-the-desk', /git status.*Approve/, BANNER);
    expect(await outcome(id)).toBeUndefined();
    await sleep(SETTLE_MS);
    await gnome.click(button(words, 'Approve'));
    await expect.poll(() => outcome(id)).toBe('allow-once');
  });

  test('requests beyond the three that it keeps come back, each with its own buttons', async () => {
    const waiting = new Map();
    for (const name of ['apple', 'banana', 'cherry', 'damson']) {
      waiting.set(name, await ask(`echo ${name}`));
      await tray.item(new RegExp(name));
    }
    await gnome.shows('gnome-queue', /banana/, BANNER);
    while (waiting.size) {
      const names = new RegExp(`(${[...waiting.keys()].join('|')}).*Deny`);
      const words = await gnome.shows('gnome-queue', names, BANNER);
      const name = names.exec(words.text)[1];
      await sleep(SETTLE_MS);
      await gnome.click(button(words, 'Deny'));
      await expect.poll(() => outcome(waiting.get(name))).toBe('deny');
      waiting.delete(name);
    }
  });

  test('a command whose wide letters run past the sixth line is not offered for approval', async () => {
    const id = await ask(`echo${' WWWWWWWWWWWWWWW'.repeat(7)} tail`);
    const words = await gnome.shows('gnome-too-wide', /echo W.*Deny/i, BANNER);
    await sleep(SETTLE_MS);
    expect(words.text).not.toMatch(/Approve|tail/);
    await gnome.click(button(words, 'Deny'));
    await expect.poll(() => outcome(id)).toBe('deny');
  });
});

describe('Wayland, with sway and mako', () => {
  let sway;

  beforeAll(async () => {
    sway = await startSway(home);
    const env = { ...home.env, CLAWTRAY_ELECTRON: process.env.TEST_ELECTRON };
    spawn(process.execPath, [CLI, 'run', '--hidden'], { env, stdio: 'ignore' });
    tray = observeSocket(home);
    await connected();
  });
  afterAll(() => quit().then(sway.stop));

  test('a request that it cuts short cannot be approved from it, and a click opens the whole', async () => {
    const id = await ask(
      'git log --oneline --since yesterday --author somebody --grep release -- docs/changes finale',
    );
    expect((await tray.item(/git log/)).review).toBeUndefined();
    const { text } = await sway.shows('mako-request', /Click to review/, { area: [960, 0, 320, 120] });
    expect(text).not.toContain('finale');
    const [[{ actions }]] = JSON.parse((await sway.makoctl('list')).stdout).data;
    expect(Object.keys(actions.data).toSorted()).toEqual(['default', 'deny']);
    expect((await tray.snapshot()).notifier.support).toBe('plain');

    await sway.makoctl('invoke');
    await sway.shows('wayland-inbox', /finale/, { area: [200, 110, 1040, 200], negate: false });
    expect(await outcome(id)).toBeUndefined();
  });
});
