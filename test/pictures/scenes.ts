// One scene for each picture in docs/pictures, under its name. They follow one another on one stage, and each
// returns the part of the page to show, as for `frame`. They find things by id and structure, so that rewording breaks none.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { WECHAT } from '../../common/channel-catalog.ts';
import { addJob, editApprovals } from '../support/access.ts';
import { newDevice } from '../support/clients.ts';
import { callCore, openPage } from '../support/electron.ts';
import { writeFile } from '../support/home.ts';
import { KEYS, PEOPLE } from '../support/household.ts';
import { waitFor } from '../support/wait.ts';

const NAMES = { personal: 'Sam', work: 'Priya', family: 'Noor' };

const write = ({ house }, agent, words) => house.telegram.message(PEOPLE[agent], NAMES[agent], words);
const runs = async ({ page }) => (await callCore(page, 'listRuns')).runs;

/** Resolves once the run that `begin` starts is as `fits` wants it. */
export async function runOf(stage, begin, fits) {
  const before = (await runs(stage)).map(({ id }) => id);
  await begin();
  return waitFor(async () => (await runs(stage)).find((run) => !before.includes(run.id) && fits(run)));
}

const chat = (stage, agent, words, fits = ({ delivered }) => delivered) =>
  runOf(stage, () => write(stage, agent, words), fits);

/** An edit by another program, of the file as it is now. */
function editConfig({ home }, change) {
  const config = JSON.parse(readFileSync(home.configPath, 'utf8'));
  change(config);
  writeFile(home.configPath, config);
}

async function answerAll({ tray, page }, verdict) {
  for (const { id } of (await tray.snapshot()).inbox.items) await callCore(page, 'decide', { id, verdict });
  await tray.until(({ inbox }) => !inbox.items.length);
}

async function keepAllAccess({ page, tray }) {
  await waitFor(async () => {
    await callCore(page, 'readAccess');
    const grants = (await callCore(page, 'listAccess')).rows
      .filter(({ isNew }) => isNew)
      .map(({ id, mark }) => ({ id, mark }));
    if (grants.length) await callCore(page, 'keepAccess', { grants });
    return !(await tray.snapshot()).access.newCount;
  });
}

const isListening = ({ tray }) =>
  tray.until(({ channels }) =>
    channels.channels.some(({ accounts }) => accounts.some(({ state }) => state === 'connected')),
  );

export const SCENES = {
  async setup(stage) {
    await isListening(stage);
    await openPage(stage.page, 'setup');
    write(stage, 'personal', 'Hello');
    await stage.page.locator('#step-owner article .primary:enabled').waitFor();
    return { to: stage.page.locator('ol') };
  },

  async activity(stage) {
    const { page, tray, operator, home } = stage;
    await page.locator('#step-owner article .primary').press('Enter');
    // A new owner restarts the channel, and a message that the old one had fetched would be lost.
    await waitFor(() => readFileSync(home.config.logging.file, 'utf8').includes('reload applied (commands'));
    await callCore(page, 'updateSettings', { setupSeen: true });
    await isListening(stage);
    for (const agent of ['work', 'family']) write(stage, agent, 'Hello');
    await tray.until(({ inbox }) => inbox.items.length === 2);
    await answerAll(stage, 'approve');
    const job = await addJob(operator, 'Morning briefing', {
      agentId: 'personal',
      schedule: { kind: 'cron', expr: '30 7 * * 1-5' },
      payload: { kind: 'agentTurn', message: 'Sum up my calendar and the weather.' },
      delivery: { mode: 'announce', channel: 'telegram', to: String(PEOPLE.personal) },
    });
    await runOf(
      stage,
      () => operator.request('cron.run', { id: job.id, mode: 'force' }),
      ({ delivered }) => delivered,
    );
    await chat(stage, 'personal', 'Remind me to water the plants.');
    await chat(stage, 'family', 'What shall we cook tonight?');
    const calls = [{ tool: 'read', input: { path: 'USER.md' } }];
    stage.answer = ({ tools }) => tools && calls.shift();
    await chat(stage, 'work', 'Who is on call this week?');
    await chat(stage, 'personal', 'When is my train?');
    stage.answer = ({ tools }) => tools && { hang: true };
    await chat(stage, 'work', 'Draft the release notes.', ({ outcome }) => outcome === 'running');
    await keepAllAccess(stage);
    await openPage(page, 'status');
    await page.locator('#activity .row').nth(5).waitFor();
    return { from: page.locator('#activity'), to: page.locator('#activity') };
  },

  async inbox(stage) {
    const { page, tray, operator, house } = stage;
    stage.answer = undefined;
    for (const { sessionKey, agentId } of (await tray.snapshot()).runs.working)
      await callCore(page, 'stopRun', { sessionKey, agentId });
    await callCore(page, 'askFirst');
    house.telegram.message(5_120_447_893, 'Alex');
    await tray.until(({ inbox }) => inbox.items.length === 1);
    const options = [{ label: 'Friday' }, { label: 'Saturday' }];
    const questions = [
      { questionId: 'day', header: 'Dinner', question: 'Book the table for which day?', options },
    ];
    await operator.request('question.request', { agentId: 'personal', questions });
    const command = { command: 'git push origin main', cwd: '/srv/site', agentId: 'work' };
    await operator.request('exec.approval.request', { ...command, twoPhase: true });
    await openPage(page, 'inbox');
    return { to: page.locator('article').nth(2) };
  },

  /** The same, on a desktop. */
  overview: ({ page }) => openPage(page, 'inbox'),

  async access(stage) {
    const { page, tray, operator, home } = stage;
    await answerAll(stage, 'deny');
    await newDevice(home, 'Kitchen tablet')
      .connect()
      .catch(() => {});
    await tray.until(({ inbox }) => inbox.items.length);
    await answerAll(stage, 'approve');
    await editApprovals(operator, (file) => {
      file.agents = {
        ...file.agents,
        work: { ...file.agents?.work, allowlist: [{ pattern: '/usr/bin/git' }] },
      };
    });
    await keepAllAccess(stage);
    await addJob(operator, 'Nightly export', {
      agentId: 'work',
      schedule: { kind: 'cron', expr: '0 3 * * *' },
      payload: { kind: 'agentTurn', message: 'Send the notes folder to the backup address.' },
      delivery: { mode: 'none' },
    });
    await tray.until(({ access }) => access.newCount === 1);
    await openPage(page, 'access');
    await page.locator('#new').waitFor();
    return { to: page.locator('.tallies') };
  },

  async channels(stage) {
    const { page } = stage;
    await keepAllAccess(stage);
    await openPage(page, 'channels');
    await callCore(page, 'login', { channel: WECHAT });
    await page.locator('dialog .qr').waitFor();
  },

  async secrets({ page, home, tray }) {
    await page.keyboard.press('Escape');
    await tray.until(({ channels }) => !channels.login);
    execFileSync(home.env.GLOVES_BIN, ['secrets', 'set', 'shop/api-key', '--generate'], {
      env: home.env,
      cwd: home.stateDir,
    });
    // It is refused until the login has ended.
    await waitFor(() => callCore(page, 'migrateSecrets', { paths: ['models.providers.anthropic.apiKey'] }));
    await tray.until(({ gloves }) => gloves.secrets.length);
    await openPage(page, 'secrets');
    await page.locator('.row .badge.good').waitFor();
    return { to: page.locator('#gloves') };
  },

  async settings({ page }) {
    await openPage(page, 'settings');
    return { to: page.locator('section').first() };
  },

  async config(stage) {
    const { page, tray } = stage;
    editConfig(stage, (config) => {
      config.agents.entries.family.tools.deny = ['browser'];
      config.agents.defaults.userTimezone = 'Europe/Lisbon';
    });
    await tray.until(({ drift }) => drift.count === 2);
    await openPage(page, 'config');
    await page.locator('.change').nth(1).waitFor();
    return { to: page.locator('section').last() };
  },

  async status(stage) {
    const { page, tray } = stage;
    await callCore(page, 'acceptDrift', { revision: (await tray.snapshot()).drift.revision });
    stage.answer = (_request, key) =>
      key === KEYS.standin ? { refuse: [401, 'authentication_error', 'invalid x-api-key'] } : undefined;
    await chat(stage, 'work', 'Is the site up?', ({ outcome }) => outcome === 'failed');
    await tray.until(({ agents }) => agents.some(({ condition }) => condition === 'down'));
    await openPage(page, 'status');
    return { to: page.locator('#agents') };
  },
};
