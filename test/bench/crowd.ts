// Idle and the Activity list, with 10 agents, 5,000 conversations, 500 jobs and a full record of runs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { sleep } from '../../common/tasks.ts';
import { controlAddress } from '../../main/control/address.ts';
import { clientFor } from '../../main/control/client.ts';
import { MOST_RUNS } from '../../main/features/assistant/record/store.ts';
import { profileOf } from '../../main/openclaw/config/profile.ts';
import { addJob } from '../support/access.ts';
import { CLI, ROOT, cli, observeSocket, startGateway, startHeadless } from '../support/clawtray.ts';
import { connectOperator } from '../support/clients.ts';
import { startBus, startDisplay, startKeyring, startNotifications } from '../support/desktop.ts';
import { freePort, writeFile } from '../support/home.ts';
import { makeHousehold } from '../support/household.ts';
import { waitFor } from '../support/wait.ts';
import { launcher } from './desktop.ts';
import { idle, memoryMb, ownNode, percentile, report, samples } from './measure.ts';

const [AGENTS, CONVERSATIONS, JOBS] = [10, 5000, 500];
const SETTLE_MS = 60_000;

async function fill({ home, write, telegram }) {
  const ids = Object.keys(home.config.agents.entries);
  // The gateway takes only so many changes a minute from one connection.
  for (let done = 0; done < CONVERSATIONS + JOBS; done += 25) {
    const client = await connectOperator(home);
    for (let n = done; n < done + 25; n++)
      await (n < JOBS
        ? addJob(client, `Job ${n}`, { agentId: ids[n % AGENTS] })
        : client.request('sessions.patch', {
            key: `agent:${ids[n % AGENTS]}:chat-${n}`,
            label: `Chat ${n}`,
          }));
    client.stop();
  }
  const tray = await startHeadless(home);
  write('work', 'Hello');
  await waitFor(() => telegram.sent.length);
  await waitFor(async () => (await cli(home, ['runs', '--json'])).json()[0]?.delivered);
  await cli(home, ['quit', '--leave-running']);
  await tray.exited;
  // Copies of that run fill the record.
  const file = join(home.data, 'profiles', profileOf(home.env).key, 'assistant.json');
  const { runs, ...rest } = JSON.parse(readFileSync(file, 'utf8'));
  const copies = Array.from({ length: MOST_RUNS }, (_, n) => {
    const at = runs[0].at - (MOST_RUNS - n) * 900_000;
    return { ...runs[0], id: crypto.randomUUID(), agent: ids[n % AGENTS], at, endedAt: at + 1000 };
  });
  writeFile(file, { ...rest, runs: copies });
}

export async function crowd(idleSeconds) {
  const house = await makeHousehold(() => undefined);
  const { home } = house;
  await startBus(home);
  await startKeyring(home);
  await startNotifications(home);
  home.settings({ setupSeen: true });
  home.edit(({ agents }) => {
    agents.defaults.heartbeat.every = '0m';
    for (let n = Object.keys(agents.entries).length; n < AGENTS; n++)
      agents.entries[`helper-${n}`] = { workspace: house.workspace(`helper-${n}`) };
  });
  const stopDisplay = await startDisplay(home);
  process.on('exit', () => (home.remove(), stopDisplay()));
  await startGateway(home);
  await fill(house);
  const label = `${AGENTS} agents, ${CONVERSATIONS} conversations and ${JOBS} jobs`;

  async function rest(name, pid, mostMb) {
    await observeSocket(home).until(({ ok }) => ok);
    await sleep(SETTLE_MS);
    const [{ percent, spawned }, mb] = [await idle(pid, idleSeconds), memoryMb(pid)];
    const result = `${percent.toFixed(3)}%; ${mb.toFixed(0)} MB; ${spawned ? 'a' : 'no'} process spawned`;
    report(
      `Idle with ${label}, ${name}, ${idleSeconds} s`,
      result,
      percent <= 0.1 && !spawned && mb <= mostMb,
    );
  }
  const headless = await startHeadless(home, CLI, ownNode(home));
  await rest('headless', headless.child.pid, 70);
  await headless.kill();

  const port = await freePort();
  const app = await (await launcher(home))(ROOT, `--remote-debugging-port=${port}`);
  // 1.1 times the bare tray of `footprint`.
  await rest('tray', app.pid, 172);
  await clientFor(controlAddress(home.data))('open', { page: 'inbox' });
  await sleep(2000);
  const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`);
  const [page] = browser.contexts()[0].pages();
  const open = (tab, selector) =>
    page.evaluate(
      async ([name, wanted]) => {
        const [began, frame] = [performance.now(), () => new Promise(requestAnimationFrame)];
        [...document.querySelectorAll('nav button')].find((one) => one.textContent.includes(name)).click();
        do await frame();
        while (!document.querySelector(wanted));
        await frame();
        return performance.now() - began;
      },
      [tab, selector],
    );
  const times = await samples(5, () => open('Inbox', 'main').then(() => open('Status', '#activity .row')));
  const [first, median] = [times[0], percentile(times, 0.5)];
  report(
    `Activity with ${label}`,
    `${first.toFixed(0)} ms the first time; median of 5 ${median.toFixed(0)} ms`,
    Math.max(first, median) <= 400,
  );
  await browser.close();
  await app.end();
  await house.close();
}
