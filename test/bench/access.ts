// From a grant that another client makes to its notification, and the Access page with very many grants.
import { chromium } from 'playwright-core';
import { sleep } from '../../common/tasks.ts';
import { controlAddress } from '../../main/control/address.ts';
import { clientFor } from '../../main/control/client.ts';
import { addJob, editApprovals, openDatabase } from '../support/access.ts';
import { ROOT, cli, observeSocket } from '../support/clawtray.ts';
import { connectOperator } from '../support/clients.ts';
import { freePort } from '../support/home.ts';
import { arrival, now, percentile, report, reportP95, samples } from './measure.ts';

const [SENDERS, JOBS] = [2000, 500];

/** The gateway takes 30 changes to jobs a minute from one connection. */
async function briefly(home, use) {
  const client = await connectOperator(home);
  await use(client).finally(() => client.stop());
}

export async function access(home, notes, launch) {
  const port = await freePort();
  const app = await launch(ROOT, `--remote-debugging-port=${port}`);
  const [tray, call] = [observeSocket(home), clientFor(controlAddress(home.data))];
  await tray.until((state) => !state.access.gaps.length);
  const [other, database] = [await connectOperator(home), openDatabase(home)];
  const keepAll = () => call('keepAccess', {}).then(() => sleep(300));

  database.allowMany(SENDERS, 100_000);
  for (let n = 0; n < JOBS; n++) await briefly(home, (client) => addJob(client, `Job ${n}`));
  await tray.until((state) => state.access.newCount >= SENDERS + JOBS);
  await keepAll();

  const grants = {
    sender: (n) => database.allow(n),
    command: (n) =>
      editApprovals(other, (file) => (file.agents = { main: { allowlist: [{ pattern: `/bin/${n}` }] } })),
    job: (n) => addJob(other, `Later ${n}`),
  };
  for (const [kind, grant] of Object.entries(grants)) {
    const times = await samples(20, async (n) => {
      const began = now();
      const [{ at }] = await Promise.all([arrival(notes, /can now|may now|was scheduled/), grant(n)]);
      await keepAll();
      return at - began;
    });
    reportP95(`Outside grant to notification, ${kind}`, times, 2000);
  }

  await call('open', { page: 'inbox' });
  await sleep(2000);
  const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`);
  const [page] = browser.contexts()[0].pages();
  /** Runs in the page: from an action to the frame after that text is there. */
  const timed = (action, text) =>
    page.evaluate(`(async () => {
      const [began, frame] = [performance.now(), () => new Promise(requestAnimationFrame)];
      ${action};
      do await frame(); while (!document.querySelector('main').textContent.includes(${JSON.stringify(text)}));
      await frame();
      return performance.now() - began;
    })()`);
  const goTo = (label) =>
    `[...document.querySelectorAll('nav button')].find((tab) => tab.textContent.includes('${label}')).click()`;
  const rounds = await samples(5, async (n) => {
    const open = await timed(goTo('Access'), 'Approved sender');
    const search = await timed(
      `const box = document.querySelector('input'); box.value = '10123${n}'; box.dispatchEvent(new Event('input'))`,
      `10123${n}`,
    );
    await timed(goTo('Inbox'), 'Inbox');
    const began = now();
    await cli(home, ['access', '--json']);
    return [open, search, now() - began];
  });
  const [open, search, command] = [0, 1, 2].map((index) =>
    percentile(
      rounds.map((round) => round[index]),
      0.5,
    ),
  );
  report(
    `Access with ${SENDERS} senders and ${JOBS} jobs, median of 5`,
    `page ${open.toFixed(0)} ms; search ${search.toFixed(0)} ms; \`clawtray access\` ${command.toFixed(0)} ms`,
    open <= 400 && search <= 100,
  );

  await browser.close();
  await app.end();
  const added = async () =>
    (await other.request('cron.list', {})).jobs.filter(({ declarationKey }) => !declarationKey);
  for (let jobs; (jobs = await added()).length;)
    for (const { id } of jobs) await briefly(home, (client) => client.request('cron.remove', { id }));
  database.exec('DELETE FROM channel_pairing_allow_entries');
  database.close();
  other.stop();
}
