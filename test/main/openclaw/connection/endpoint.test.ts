import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { processes } from '../../../../main/base/processes.ts';
import { profileOf } from '../../../../main/openclaw/config/profile.ts';
import { defaultPort, localEndpoint } from '../../../../main/openclaw/connection/endpoint.ts';
import { asRecorded } from '../../../../main/openclaw/connection/lock-holder.ts';
import { startFakeGateway } from '../../../support/fake-gateway.ts';
import { freePort, writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

test('a named profile has the port that OpenClaw gives it', () => {
  expect(['default', 'work'].map(defaultPort)).toEqual([18789, 41984]);
});

test.runIf(process.platform === 'linux')(
  'a service is found on the port that it was installed with',
  async () => {
    const home = await scratchHome();
    writeFile(
      join(home.folder, '.config/systemd/user/openclaw-gateway.service'),
      `ExecStart=node openclaw.mjs gateway --port ${home.port}`,
    );
    onTestFinished((await startFakeGateway(home, {})).close);
    const port = await freePort();
    const endpoint = localEndpoint(home.env, profileOf(home.env), { value: () => ({ gateway: { port } }) });
    expect([await endpoint.probe(), endpoint.port()]).toEqual(['up', home.port]);
  },
);

test.each([
  ['linux', '0b0e3c1c-6a5f-4c3e-9d57-1a2b3c4d5e6f:123456', 123_456],
  ['darwin', 'Sat Jan  2 10:00:00 2027', 1_798_884_000],
  ['win32', '134433576001234567', 1_798_884_000_123],
])('a start time on %s is read as OpenClaw records it', (platform, ours, recorded) => {
  expect(asRecorded(ours, platform)).toBe(recorded);
});

describe.runIf(process.platform === 'linux')('a gateway on another port than the config’s', () => {
  const startOf = async (pid) => asRecorded((await processes.identify(pid)).startTime);

  /** This process listens, and so is the gateway that a true lock names. */
  async function locked(change = async () => ({})) {
    const [home, port] = [await scratchHome(), await freePort()];
    const { stateDir, configPath } = home;
    onTestFinished((await startFakeGateway({ port }, {})).close);
    const write = (name, content) =>
      writeFile(join(stateDir, `tmp/openclaw-${process.getuid()}/gateway.${name}.lock`), content);
    const own = { pid: process.pid, startTime: await startOf(process.pid), port, stateDir, configPath };
    write('state', { ...own, ...(await change()) });
    const endpoint = localEndpoint(home.env, profileOf(home.env), { value: () => home.config });
    return {
      home,
      port,
      own,
      write,
      endpoint,
      look: async () => [await endpoint.probe(true), endpoint.port()],
    };
  }

  test.each([
    ['its process has ended', () => ({ pid: 2 ** 30 })],
    ['its pid has gone to another process', () => ({ startTime: 1 })],
    [
      'another process has its port',
      async () => ({ pid: process.ppid, startTime: await startOf(process.ppid) }),
    ],
    [
      'it was copied from another profile',
      () => ({ stateDir: '/other', configPath: '/other/openclaw.json' }),
    ],
    ['it is another config’s', () => ({ configPath: '/other/openclaw.json' })],
    ['it is Doctor’s', () => ({ role: 'sqlite-maintenance' })],
    ['its pid is none', () => ({ pid: -1 })],
    ['its port is none', () => ({ port: '80@example.org' })],
  ])('is not taken from a lock when %s', async (_, change) => {
    const { home, look } = await locked(change);
    expect(await look()).toEqual(['down', home.port]);
  });

  test('is found by one lock when the other is damaged, and kept when both are', async () => {
    const { port, write, look } = await locked();
    write('0a1b2c3d', '{"pid":');
    expect(await look()).toEqual(['up', port]);
    write('state', '');
    expect(await look()).toEqual(['up', port]);
  });

  test('is not mistaken for the one on the config’s port while it boots', async () => {
    const closed = await freePort();
    const { home, endpoint, look } = await locked(() => ({ port: closed }));
    onTestFinished((await startFakeGateway(home, {})).close);
    expect([(await look())[0], (await endpoint.lockHolder()).port]).toEqual(['down', closed]);
  });

  test('gives way to a port in Clawtray’s own environment, while that answers', async () => {
    const { home, port, look } = await locked();
    home.env.OPENCLAW_GATEWAY_PORT = String(home.port);
    expect(await look()).toEqual(['up', port]);
    onTestFinished((await startFakeGateway(home, {})).close);
    expect(await look()).toEqual(['up', home.port]);
  });

  test('leaves no trust in its port behind', async () => {
    const { home, port, own, write, look } = await locked();
    expect(await look()).toEqual(['up', port]);
    write('state', { ...own, startTime: 1 });
    expect(await look()).toEqual(['down', home.port]);
  });
});
