import { expect, onTestFinished, test } from 'vitest';
import { createConnection } from '../../../../main/openclaw/connection/connection.ts';
import { startFakeGateway } from '../../../support/fake-gateway.ts';
import { freePort } from '../../../support/home.ts';
import { sleep } from '../../../support/wait.ts';

/** Asks 40 things at the hello, as the features do, of a gateway that has yet to finish its handshake. */
async function askAtOnce(methods = {}) {
  const port = await freePort();
  const gateway = await startFakeGateway(
    { port },
    { 'last-heartbeat': () => null, echo: ({ n }) => n, ...methods },
  );
  const finish = gateway.lingerInHandshake();
  const link = createConnection(
    async () => ({
      options: { url: `ws://127.0.0.1:${port}` },
      async *credentials() {
        yield { token: 'planted' };
      },
    }),
    () => {},
  );
  onTestFinished(() => (link.stop(), gateway.close()));
  link.poke();
  await expect.poll(() => link.state.get().phase).toBe('connected');
  const numbers = Array.from({ length: 40 }, (_, n) => n);
  const replies = Promise.all(numbers.map((n) => link.request('echo', { n }).catch(() => 'failed')));
  await sleep(200);
  return { gateway, link, finish, numbers, replies };
}

test.each([
  ['answers', {}],
  ['refuses', { 'last-heartbeat': undefined }],
])('the first requests do not overflow a handshake, with a gateway that %s the first', async (_, methods) => {
  const { gateway, link, finish, numbers, replies } = await askAtOnce(methods);
  finish();
  expect(await replies).toEqual(numbers);
  expect([gateway.handshakes, link.state.get().phase]).toEqual([1, 'connected']);
});

test('requests that are held fail when the connection drops, and are not sent on the next', async () => {
  const heard = [];
  const { gateway, link, finish, numbers, replies } = await askAtOnce({ echo: ({ n }) => heard.push(n) });
  gateway.hangUp();
  finish();
  expect(await replies).toEqual(numbers.map(() => 'failed'));
  await expect.poll(() => link.state.get()).toMatchObject({ phase: 'connected', session: 2 });
  await link.request('echo', { n: 'later' });
  expect(heard).toEqual(['later']);
});
