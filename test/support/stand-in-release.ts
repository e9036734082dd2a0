// What the stand-in releases of OpenClaw do: they migrate a small state, and pause or fail where a test says.
// A test steers them with files in the folder that STAND_IN names, such as `fail-start-2026.9.2`.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Their state, under names that OpenClaw's has: the release that it belongs to, and a transcript. */
export const SCHEMA = 'control/services.sqlite';
export const SESSIONS = 'agents/main/sessions/5f0c1a52-7b1e-4c3a-9d55-0a6e2f8b7c11.jsonl';

function refuse(words) {
  console.error(words);
  process.exit(1);
}

export async function actAs(version) {
  const { STAND_IN, HOME, OPENCLAW_PROFILE, OPENCLAW_STATE_DIR, OPENCLAW_SKIP_CRON } = process.env;
  const stateDir =
    OPENCLAW_STATE_DIR ?? join(HOME, OPENCLAW_PROFILE ? `.openclaw-${OPENCLAW_PROFILE}` : '.openclaw');
  const inState = (...parts) => join(stateDir, ...parts);
  const isTold = (what) => existsSync(join(STAND_IN, `${what}-${version}`));
  const json = (file, otherwise) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : otherwise);
  const config = () => json(inState('openclaw.json'));

  async function pauseAt(point) {
    if (isTold(`pause-${point}`)) writeFileSync(join(STAND_IN, `at-${point}`), String(process.pid));
    while (isTold(`pause-${point}`)) await sleep(50);
  }

  async function doctor() {
    const isRehearsal = Boolean(OPENCLAW_SKIP_CRON);
    const { retired, ...rest } = config();
    const jobs = inState('cron', 'jobs.json');
    if (isTold('retire-jobs') && existsSync(jobs))
      refuse(
        `Cron state: retired files whose last writer predates July 1, 2026:\n${jobs}. Upgrade through\nOpenClaw 2026.9.4, then retry.`,
      );
    if (isTold('retire-key') && retired)
      refuse('Config contains retired pre-June keys: retired. Install OpenClaw 2026.9.1, then upgrade.');
    if (isTold('share-state') && !isRehearsal)
      refuse('This operation requires exclusive offline state ownership.');
    if (retired) writeFileSync(inState('openclaw.json'), JSON.stringify({ ...rest, renamed: retired.kept }));
    if (isRehearsal) return pauseAt('rehearsal');
    // Half way, the sessions are in neither place.
    const sessions = readFileSync(inState(SESSIONS));
    rmSync(inState(SESSIONS));
    writeFileSync(inState(SCHEMA), version);
    await pauseAt('migration');
    if (isTold('fail-migration')) throw new Error('The migration broke');
    if (isTold('fill-disk')) writeFileSync(inState('ballast'), Buffer.alloc(256 * 2 ** 20));
    writeFileSync(inState(SESSIONS), `${sessions}migrated by ${version}\n`);
    if (existsSync(inState('workspace', 'TOOLS.md')))
      renameSync(inState('workspace', 'TOOLS.md'), inState('workspace', 'MERGED.md'));
  }

  async function gateway() {
    if (isTold('fail-start') || readFileSync(inState(SCHEMA), 'utf8') !== version) {
      console.error('Error: it cannot start on this state');
      process.exit(78);
    }
    await pauseAt('start');
    const { startFakeGateway } = await import('./fake-gateway.ts');
    const account = (accountId, connected) => ({ accountId, running: true, connected });
    const server = await startFakeGateway(
      { port: Number(process.env.OPENCLAW_GATEWAY_PORT ?? config().gateway.port) },
      {
        health: () => ({
          plugins: { errors: isTold('break-plugin') ? [{ id: 'notes', error: 'No SDK' }] : [] },
        }),
        status: () =>
          isTold('garble-status')
            ? 'nonsense'
            : {
                degradedSecretOwners: isTold('break-secret')
                  ? [{ ownerKind: 'provider', ownerId: 'acme' }]
                  : [],
              },
        'channels.status': () => ({
          channelAccounts: {
            chat: [account('work', !isTold('break-channel')), account('old', !isTold('old-is-down'))],
          },
        }),
        'gateway.restart.preflight': () => ({
          safe: !isTold('busy'),
          blockers: [{ message: '1 active run' }],
        }),
        'update.status': () => ({ updateAvailable: json(join(STAND_IN, 'news'), null) }),
        'plugins.refresh': () => ({}),
        'sessions.list': () => ({ sessions: [] }),
        // Each release words the same job in its own way.
        'cron.list': () => ({
          jobs: [
            {
              id: 'tea',
              name: 'Tea',
              enabled: true,
              schedule: { kind: 'cron', expr: '0 16 * * *' },
              payload: { kind: 'command', argv: ['tea'] },
              sessionTarget: version,
            },
          ],
        }),
      },
    );
    process.on('SIGUSR2', () =>
      server.emit('update.available', { updateAvailable: json(join(STAND_IN, 'news')) }),
    );
    process.on('SIGTERM', () => pauseAt('stop').then(() => process.exit(0)));
  }

  const unit = join(HOME, '.config', 'systemd', 'user', 'openclaw-gateway.service');
  const commands = {
    postinstall: () => pauseAt('install'),
    doctor,
    async 'gateway install'() {
      mkdirSync(dirname(unit), { recursive: true });
      writeFileSync(unit, 'half');
      await sleep(500);
      writeFileSync(unit, 'whole');
    },
    'gateway uninstall': () => sleep(500).then(() => rmSync(unit)),
    'gateway status': () => console.log(JSON.stringify({ service: { loaded: false } })),
    async 'plugins update'() {
      const file = inState('npm', 'chat', 'package.json');
      writeFileSync(file, JSON.stringify({ ...json(file), version: process.argv[4].split('@')[1] }));
      await sleep(500);
    },
    'gateway run': gateway,
    'config validate'() {
      const issues = isTold('refuse-config') ? [{ path: 'ui', message: 'Unrecognized key' }] : [];
      console.log(JSON.stringify({ valid: !issues.length, issues }));
    },
    'database preflight'() {
      if (isTold('share-state')) refuse('This operation requires exclusive offline state ownership.');
      if (isTold('new-verdict')) {
        console.log('{ a plugin says hello }');
        return console.log(
          JSON.stringify({ schema: 'v2', status: 'deferred', issues: [7], stores: {} }, null, 2),
        );
      }
      const status = isTold('refuse-database') ? 'incompatible' : 'migration-required';
      console.log(JSON.stringify({ schema: 'openclaw.state-schema-preflight.v1', status }));
    },
  };
  const words = process.argv.slice(2).join(' ');
  await Object.entries(commands).find(([name]) => words.startsWith(name))[1]();
}
