// Every page and dialog in both themes and both languages, at the usual size and the smallest, with long names
// and errors: axe-core checks each, and a picture of each lands in .cache/screenshots. The gateway is a stand-in, so
// that all of those states can be had at once.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import axe from 'axe-core';
import { expect, onTestFinished, test } from 'vitest';
import catalogue from '../../resources/locales/zh-CN.json';
import { startBus, startDisplay, startKeyring } from '../support/desktop.ts';
import { goTo, press, screenshot, startTray } from '../support/electron.ts';
import { startFakeGateway } from '../support/fake-gateway.ts';
import { freePort, writeFile } from '../support/home.ts';
import { scratchHome } from '../support/scratch.ts';

const LONG = 'Averyveryverylongnamewithnospaces'.repeat(4);
const [USUAL, SMALLEST] = [
  { width: 940, height: 680 },
  { width: 640, height: 440 },
];
const inMinutes = (minutes) => Date.now() + minutes * 60_000;

const METHODS = {
  'channels.pairing.list': ((expiresAt) => () => ({
    commandOwnerConfigured: false,
    accounts: [],
    requests: [
      {
        requestId: '1',
        channel: 'telegram',
        channelLabel: 'Telegram',
        accountId: 'default',
        senderId: '7100',
        metadata: { firstName: `\u202e${LONG}` },
        expiresAt,
      },
    ],
  }))(new Date(inMinutes(50)).toISOString()),
  'exec.approval.list': ((expiresAtMs) => () => [
    {
      id: 'e',
      expiresAtMs,
      request: {
        command: `curl https://example.org/${LONG}\nrm -rf build`,
        cwd: '/srv/site',
        agentId: 'main',
      },
    },
  ])(inMinutes(29)),
  'question.list': ((expiresAtMs) => () => ({
    questions: [
      {
        questionId: 'a',
        question: LONG,
        options: [{ label: LONG, description: LONG }, { label: 'B' }],
        isOther: true,
      },
      {
        questionId: 'b',
        question: 'Provide the secret for SHOP_KEY.',
        isSecret: true,
        secretStore: { name: 'SHOP_KEY', allowedHosts: ['shop.example'], reason: LONG },
      },
    ].map((question) => ({ id: question.questionId, questions: [question], expiresAtMs })),
  }))(inMinutes(14)),
  'device.pair.list': () => ({
    pending: [],
    paired: [{ deviceId: 'd', displayName: LONG, role: 'node', approvedAtMs: inMinutes(-9000) }],
  }),
  'exec.approvals.get': () => ({
    hash: '',
    file: { agents: { main: { allowlist: [{ pattern: `/opt/${LONG}`, lastUsedCommand: LONG }] } } },
  }),
  'channels.status': () => ({
    channelAccounts: {
      telegram: [
        { accountId: 'default', running: true, lastStartAt: inMinutes(-90) },
        { accountId: LONG, lastError: `401 Unauthorized ${LONG}` },
      ],
      whatsapp: [{ accountId: 'default', linked: false }],
    },
  }),
  'sessions.list': () => ({
    sessions: [
      { key: 'agent:main:main', status: 'done', endedAt: inMinutes(-12) },
      { key: 'agent:main:telegram:group:7', displayName: LONG, status: 'running', startedAt: inMinutes(-2) },
      {
        key: 'agent:work:main',
        status: 'failed',
        endedAt: inMinutes(-3),
        modelProvider: 'openai',
        lastRunError: 'openai/gpt request failed (authentication failed, HTTP 401).',
      },
    ],
  }),
  'system.info': () => ({ uptimeMs: 9e7, processMemory: { rssBytes: 8e8 } }),
  'web.login.start': () => ({ qrDataUrl: 'https://example.org/link' }),
  'web.login.wait': () => ({ message: 'Still waiting' }),
  'models.authStatus': () => ({
    providers: [{ provider: 'a', displayName: 'Claude', status: 'expiring', expiry: { at: inMinutes(200) } }],
    providerCapabilities: [
      { provider: 'openai', apiKeySupported: true, loginOptions: [{ id: 'login', label: LONG, hint: LONG }] },
    ],
  }),
  'openclaw.setup.activate.start': () => ({}),
  'openclaw.setup.detect': () => ({
    manualProviders: [{ id: 'key', brandId: 'a', groupLabel: LONG, label: LONG }],
    authOptions: [
      { id: 'login', brandId: 'a', groupLabel: LONG, label: 'Sign in', hint: LONG, kind: 'oauth' },
    ],
  }),
  'usage.status': () => ({
    providers: [
      {
        provider: 'a',
        plan: 'Max',
        windows: [
          { label: '5h', usedPercent: 91, resetAt: inMinutes(70) },
          { label: 'Week', usedPercent: 30 },
        ],
      },
    ],
  }),
  'usage.cost': () => ({
    daily: Array.from({ length: 30 }, (_, n) => ({
      date: new Date(inMinutes((n - 29) * 1440)).toISOString().slice(0, 10),
      totalCost: (n * 7) % 6,
    })),
  }),
};

const TOUR = {
  Inbox: [],
  Status: ['Log', 'Replace the key…', 'Change…'],
  Access: [],
  Config: ['Compare…'],
  Channels: ['Add an account…', 'Pair a phone…', 'Scan a new code'],
  Secrets: ['Move to the keychain…', 'Rotate…', 'Add…', 'Add to gloves…', 'Revoke…'],
  Settings: ['Remote…', 'Edit…'],
};

test.each([
  ['light', 'en_US.UTF-8'],
  ['dark', 'zh_CN.UTF-8'],
])('no serious accessibility finding and no overflow: %s, %s', async (colorScheme, LANG) => {
  const say = (english) => (LANG.startsWith('zh') ? (catalogue[english] ?? english) : english);
  const home = await scratchHome();
  Object.assign(home.env, { LANG, GLOVES_BIN: process.env.TEST_GLOVES });
  home.edit((config) =>
    Object.assign(config, {
      hooks: { token: 'planted-hook' },
      accessGroups: { family: { members: { telegram: ['700100201', '700100202'] } } },
      skills: { entries: { [LONG]: { apiKey: '${UNSET}' } } },
    }),
  );
  home.settings({
    dailyLimit: 4.5,
    sidecars: [{ id: 'relay', command: 'sh', args: ['-c', 'echo cannot reach the broker; exit 1'] }],
  });
  writeFile(
    join(home.stateDir, '.gloves.toml'),
    `version = 1\n[paths]\nroot = "secrets"\n[daemon]\nbind = "127.0.0.1:${await freePort()}"\n`,
  );
  execFileSync(home.env.GLOVES_BIN, ['secrets', 'set', 'db/password', '--generate'], {
    env: home.env,
    cwd: home.stateDir,
  });
  await startBus(home);
  await startKeyring(home);
  onTestFinished(await startDisplay(home));
  const jobs = [];
  const gateway = await startFakeGateway(home, { ...METHODS, 'cron.list': () => ({ jobs }) });
  onTestFinished(gateway.close);
  const tray = await startTray(home);
  const page = await tray.app.firstWindow();
  await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
  await tray.until(({ gateway: { connection } }) => connection.phase === 'connected');
  home.edit((config) =>
    Object.assign(config, {
      gateway: { ...config.gateway, bind: 'lan' },
      hooks: {},
      accessGroups: { family: { members: { telegram: ['700100201', '4242'] } } },
      ui: { seamColor: LONG },
    }),
  );
  await tray.until(({ drift }) => drift.count === 4);
  await tray.service('relay', 'failed');
  await tray.until(({ access }) => !access.gaps.length);
  const payload = { kind: 'agentTurn', message: LONG };
  jobs.push({ id: 'j', name: LONG, schedule: { kind: 'cron', expr: '0 3 * * *' }, payload });
  gateway.emit('cron', { action: 'added' });
  await tray.until(({ access }) => access.newCount === 1);
  await page.evaluate(axe.source);

  const findings = [];
  async function inspect(name) {
    await page.waitForTimeout(700);
    const file = `${colorScheme}-${name.replace(/\W+/g, '-')}`;
    await screenshot(page, file);
    const { violations } = await page.evaluate(() => window.axe.run());
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    findings.push(
      ...serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${name}: ${id}: ${html.slice(0, 100)}`)),
    );
    for (const size of [SMALLEST, USUAL]) {
      await page.setViewportSize(size);
      const overflows = await page.evaluate(() =>
        [...document.querySelectorAll('nav, main, dialog')].some((box) => box.scrollWidth > box.clientWidth),
      );
      if (overflows) findings.push(`${name}: wider than a window of ${size.width}`);
      if (size === SMALLEST) await screenshot(page, `${file}-small`);
    }
  }
  for (const [tab, dialogs] of Object.entries(TOUR)) {
    await goTo(page, say(tab));
    await inspect(tab);
    if (tab === 'Status') {
      await page.locator('#assistant').getByRole('button').click();
      await tray.until(({ check }) => check.last);
      await page.locator('#assistant').evaluate((row) => row.scrollIntoView());
      await inspect('Status checked');
    }
    if (tab === 'Config') {
      // A locator that matches twice is refused.
      await page.getByText(say('On disk now')).evaluate((badge) => badge.scrollIntoView());
      await inspect('Config versions');
    }
    for (const button of dialogs) {
      await page
        .getByRole('button', { name: say(button), exact: true })
        .first()
        .click();
      await page.getByRole('dialog').waitFor();
      await inspect(`${tab} ${button}`);
      await page.keyboard.press('Escape');
    }
  }
  // Somebody whose OpenClaw answers is not offered Setup, and finds it under Settings.
  expect(await page.getByRole('navigation').textContent()).not.toContain(say('Setup'));
  await press(page, say('Open'));
  await inspect('Setup');
  expect(findings).toEqual([]);

  // By keyboard alone: a page, then a change kept; then a revert by mouse.
  await page.keyboard.press('Control+4');
  await page
    .getByRole('button', { name: say('Keep'), exact: true })
    .last()
    .press('Enter');
  await tray.until(({ drift }) => drift.count === 3);
  await press(page, say('Revert all'));
  await tray.until(({ drift }) => drift.state === 'clean');
  // The change that was kept is no colour.
  await page.getByText(say('OpenClaw rejects its config')).waitFor();
  expect(await page.content()).not.toContain('planted');
});
