// A real gateway from another state folder, behind a port that is forwarded as a container's is.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { sleep } from '../../../../common/tasks.ts';
import { cli, startGateway, startHeadless } from '../../../support/clawtray.ts';
import { connectOperator } from '../../../support/clients.ts';
import { startBus, startKeyring, startNotifications } from '../../../support/desktop.ts';
import { expectFault } from '../../../support/faults.ts';
import { makeHome } from '../../../support/home.ts';
import { waitFor } from '../../../support/wait.ts';

let far, home, tray, notes, forwarder, owner;
let from = '127.0.0.1';
const sockets = new Set();

beforeAll(async () => {
  [far, home] = [await makeHome(), await makeHome()];
  // This network has nothing but loopback.
  expect(process.env.HOME).toMatch(/^\/tmp\/clawtray-systemd-/);
  far.edit(({ gateway }) => (gateway.bind = 'lan'));
  await startGateway(far);
  forwarder = createServer((client) => {
    const server = connect({
      port: far.port,
      host: from === '127.0.0.1' ? from : '10.99.0.1',
      localAddress: from,
    });
    for (const [socket, other] of [
      [client, server],
      [server, client],
    ]) {
      sockets.add(socket);
      socket
        .on('error', () => {})
        .on('close', () => other.destroy())
        .pipe(other);
    }
  });
  await once(forwarder.listen(home.port, '127.0.0.1'), 'listening');
  await startBus(home);
  await startKeyring(home);
  notes = await startNotifications(home);
  tray = await startHeadless(home);
});

afterAll(() => {
  owner?.stop();
  notes.stop();
  forwarder.close();
  for (const one of [far, home]) one.remove();
});

test('a refusal ends by itself once the gateway has the token', async () => {
  const problem = await expectFault('It runs with another token', tray, notes);
  // Past the quick second try.
  await sleep(8000);
  far.edit(({ gateway }) => (gateway.auth.token = far.token = home.token));
  await problem.cleared();
  await tray.until(({ ok }) => ok);
  expect(await cli(home, ['pair'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('nothing to pair'),
  });
});

test('withheld scopes are named, and pairing makes requests work, after a relaunch too', async () => {
  from = '10.99.0.2';
  for (const socket of sockets) socket.destroy();
  const problem = await expectFault('Its port is forwarded, as from a container', tray, notes);
  owner = await connectOperator(far);
  const pending = async () => (await owner.request('device.pair.list', {})).pending;
  expect(await pending()).toEqual([]);
  problem.press('Pair');
  const [request] = await waitFor(async () => (await pending()).length && pending());
  expect(request.displayName).toBe('Clawtray');
  await owner.request('device.pair.approve', { requestId: request.requestId });
  await tray.until(({ ok }) => ok);
  await problem.cleared();

  await cli(home, ['quit']);
  tray = await startHeadless(home);
  await tray.until(({ ok }) => ok);
  await owner.request('exec.approval.request', { command: 'uname', twoPhase: true });
  await tray.item(/uname/);
  // One connection without scopes, and one as the device. A third would drop the second, and a request with it.
  await sleep(1000);
  expect((await tray.snapshot()).gateway.connection.session).toBe(2);
});
