// 2,000 requests and 200 dropped connections, through a relay on loopback that can be cut.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { sleep } from '../../common/tasks.ts';
import { controlAddress } from '../../main/control/address.ts';
import { clientFor } from '../../main/control/client.ts';
import { CLI, startHeadless } from '../support/clawtray.ts';
import { connectOperator } from '../support/clients.ts';
import { handles, memoryMb, ownNode, report, samples } from './measure.ts';

export async function endurance(home) {
  const sockets = new Set();
  const relay = createServer((near) => {
    const far = connect(home.port, '127.0.0.1');
    for (const [socket, other] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(socket);
      socket
        .setNoDelay()
        .on('error', () => {})
        .on('close', () => (sockets.delete(socket), other.destroy()))
        .pipe(other);
    }
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const tray = await startHeadless(
    {
      ...home,
      env: { ...home.env, OPENCLAW_GATEWAY_PORT: String(relay.address().port) },
    },
    CLI,
    ownNode(home),
  );
  const call = clientFor(controlAddress(home.data));
  // Without another client that shows approvals, the gateway would end those made while Clawtray is cut off.
  const onlooker = await connectOperator(home, { caps: ['approvals', 'exec-approvals'] });
  const agent = await connectOperator(home);
  const reading = () =>
    sleep(60_000).then(() => ({ mb: memoryMb(tray.child.pid), handles: handles(tray.child.pid) }));
  const before = await reading();

  const approved = await samples(200, async (round) => {
    const asked = Promise.all(
      Array.from({ length: 10 }, (_, n) =>
        agent.request('exec.approval.request', { command: `job ${round} ${n}`, twoPhase: true }),
      ),
    );
    const { session } = (await tray.snapshot()).gateway.connection;
    for (const socket of sockets) socket.destroy();
    const requests = await asked;
    const items = await tray.until(
      ({ gateway: { connection }, inbox }) =>
        connection.session > session && inbox.items.length === 10 && inbox.items,
    );
    for (const { id } of items) await call('decide', { id, verdict: 'approve' });
    const outcomes = await Promise.all(requests.map(({ id }) => agent.request('approval.get', { id })));
    return outcomes.filter(({ approval }) => approval.decision === 'allow-once').length;
  });
  const lost = 2000 - approved.reduce((a, b) => a + b);
  await sleep(60_000);
  const after = await reading();
  const result = `${lost} lost; ${before.mb.toFixed(0)} MB before, ${after.mb.toFixed(0)} MB after; ${before.handles} handles before, ${after.handles} after`;
  report(
    '2,000 requests and 200 reconnects, headless',
    result,
    !lost && after.mb <= before.mb * 1.1 && after.handles <= before.handles,
  );
  agent.stop();
  onlooker.stop();
  await tray.kill();
  relay.close();
}
