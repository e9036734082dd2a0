// A home and a stand-in gateway that have every awkward state at once: long names, errors, requests and changes.
import { execFileSync } from 'node:child_process';
import { startFakeGateway } from './fake-gateway.ts';
import { addGloves } from './home.ts';

export const LONG = 'Averyveryverylongnamewithnospaces'.repeat(4);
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
  'openclaw.setup.auth.start': () => ({}),
  'wizard.next': () => ({
    done: false,
    step: {
      id: 'region',
      type: 'select',
      title: LONG,
      message: LONG,
      externalUrl: 'https://example.org/device',
      deviceCode: { code: 'WDJB-MJHT' },
      options: [
        { value: 1, label: LONG, hint: LONG },
        { value: 2, label: 'B' },
      ],
    },
  }),
  'plugins.inspect': () => ({
    plugin: { name: 'Discord', installed: false },
    source: { spec: '@openclaw/discord' },
    declared: { channels: ['discord'], tools: [LONG] },
  }),
  'wizard.cancel': () => ({}),
  'device.pair.setupCode': () => ({
    setupCode: 'code',
    gatewayUrl: `wss://${LONG}.example`,
    expiresAtMs: inMinutes(9),
  }),
  'openclaw.setup.detect': () => ({
    manualProviders: [{ id: 'key', brandId: 'a', groupLabel: LONG, label: LONG }],
    authOptions: [
      { id: 'login', brandId: 'a', groupLabel: LONG, label: 'Browser login', hint: LONG, kind: 'oauth' },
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

/** Before Clawtray starts. `fill(tray)` then adds what has to happen under its eyes. */
export async function startCrowded(home) {
  home.edit((config) =>
    Object.assign(config, {
      channels: { discord: { enabled: true, token: 'planted-discord' } },
      hooks: { token: 'planted-hook' },
      accessGroups: {
        family: { type: 'message.senders', members: { telegram: ['700100201', '700100202'] } },
      },
      skills: { entries: { [LONG]: { apiKey: '${UNSET}' } } },
    }),
  );
  home.settings({
    dailyLimit: 4.5,
    sidecars: [{ id: 'relay', command: 'sh', args: ['-c', 'echo cannot reach the broker; exit 1'] }],
  });
  await addGloves(home);
  execFileSync(home.env.GLOVES_BIN, ['secrets', 'set', 'db/password', '--generate'], {
    env: home.env,
    cwd: home.stateDir,
  });
  const jobs = [];
  const gateway = await startFakeGateway(home, { ...METHODS, 'cron.list': () => ({ jobs }) });
  async function fill(tray) {
    await tray.until(({ gateway: { connection } }) => connection.phase === 'connected');
    home.edit((config) =>
      Object.assign(config, {
        gateway: { ...config.gateway, bind: 'lan' },
        hooks: {},
        accessGroups: { family: { type: 'message.senders', members: { telegram: ['700100201', '4242'] } } },
        ui: { seamColor: LONG },
      }),
    );
    await tray.until(({ drift }) => drift.count === 4);
    await tray.service('relay', 'failed');
    await tray.until(({ channels }) => channels.missing.length);
    await tray.until(({ access }) => !access.gaps.length);
    const payload = { kind: 'agentTurn', message: LONG };
    jobs.push({ id: 'j', name: LONG, schedule: { kind: 'cron', expr: '0 3 * * *' }, payload });
    gateway.emit('cron', { action: 'added' });
    await tray.until(({ access }) => access.newCount === 1);
  }
  return Object.assign(gateway, { fill });
}
