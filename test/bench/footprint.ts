// Launch, idle and window, beside a bare Electron tray icon on the same runtime.
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { sleep } from '../../common/tasks.ts';
import { controlAddress } from '../../main/control/address.ts';
import { clientFor } from '../../main/control/client.ts';
import { CLI, ROOT, observeSocket, startHeadless } from '../support/clawtray.ts';
import { freePort, writeFile } from '../support/home.ts';
import { idle, memoryMb, ownNode, percentile, report, samples } from './measure.ts';

const SETTLE_MS = 30_000;

export async function footprint(home, launch, idleSeconds) {
  const bare = join(home.folder, 'bare');
  writeFile(join(bare, 'package.json'), { name: 'bare', version: '1.0.0' });
  writeFile(
    join(bare, 'index.js'),
    `const { app, Menu, Tray } = require('electron');
     app.whenReady().then(() => (global.tray = new Tray(${JSON.stringify(join(ROOT, 'dist/icons/fine.png'))})).setContextMenu(Menu.buildFromTemplate([{ role: 'quit' }])));`,
  );
  const timeOf = (folder) =>
    launch(folder).then(({ ms, end }) =>
      sleep(1500)
        .then(end)
        .then(() => ms),
    );
  const pairs = await samples(9, async () => [await timeOf(bare), await timeOf(ROOT)]);
  const [bareMs, ourMs] = [0, 1].map((side) =>
    percentile(
      pairs.map((pair) => pair[side]),
      0.5,
    ),
  );
  report(
    'Launch to icon, median of 9',
    `${ourMs.toFixed(0)} ms; bare tray ${bareMs.toFixed(0)} ms; ${(ourMs / bareMs).toFixed(2)}×`,
    ourMs <= bareMs * 1.3,
  );

  // One at a time, or they would share their pages and both look smaller.
  const port = await freePort();
  const baseline = await launch(bare, `--remote-debugging-port=${port}`);
  const bareMb = await sleep(SETTLE_MS).then(() => memoryMb(baseline.pid));
  await baseline.end();
  const tray = await launch(ROOT, `--remote-debugging-port=${port}`);
  await observeSocket(home).service('gateway', 'running');
  // The launches above left it behind, and it should be this one's child, as on an ordinary day.
  await clientFor(controlAddress(home.data))('service', { id: 'gloves', verb: 'restart' });
  const data = join(home.folder, 'headless');
  const headless = await startHeadless(
    { ...home, data, env: { ...home.env, CLAWTRAY_HOME: data } },
    CLI,
    ownNode(home),
  );
  await sleep(SETTLE_MS);
  const [ofTray, ofHeadless] = await Promise.all(
    [tray.pid, headless.child.pid].map((pid) => idle(pid, idleSeconds)),
  );
  const spawned = ofTray.spawned || ofHeadless.spawned;
  report(
    `Idle CPU, ${idleSeconds} s`,
    `${ofTray.percent.toFixed(3)}%; headless ${ofHeadless.percent.toFixed(3)}%; ${spawned ? 'a' : 'no'} process spawned`,
    Math.max(ofTray.percent, ofHeadless.percent) <= 0.1 && !spawned,
  );
  const reportMemory = (label, mb) =>
    report(
      label,
      `${mb.toFixed(0)} MB; bare tray ${bareMb.toFixed(0)} MB; ${(mb / bareMb).toFixed(2)}×`,
      mb <= bareMb * 1.1,
    );
  reportMemory('Idle memory', memoryMb(tray.pid));
  report(
    'Idle memory, headless',
    `${memoryMb(headless.child.pid).toFixed(0)} MB`,
    memoryMb(headless.child.pid) <= 70,
  );
  await headless.kill();

  const opens = await samples(5, async () => {
    const began = Date.now();
    await clientFor(controlAddress(home.data))('open', { page: 'inbox' });
    await sleep(2000);
    const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`);
    const [page] = browser.contexts()[0].pages();
    const painted = await page.evaluate(
      () => performance.timeOrigin + performance.getEntriesByName('first-contentful-paint')[0].startTime,
    );
    await page.close();
    await browser.close();
    await sleep(1000);
    return painted - began;
  });
  report(
    'Window open to content',
    `${opens[0].toFixed(0)} ms the first time; median of 5 ${percentile(opens, 0.5).toFixed(0)} ms`,
    Math.max(opens[0], percentile(opens, 0.5)) <= 400,
  );
  await sleep(SETTLE_MS);
  reportMemory('Idle memory after the window has been open', memoryMb(tray.pid));
  await tray.end();
}
