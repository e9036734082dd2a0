// A gateway that misbehaves on demand, for the faults and replies that the real one cannot be made to show.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';

/** The lists of a gateway on which nothing is going on. */
export const QUIET = {
  'channels.pairing.list': () => ({ accounts: [], requests: [] }),
  'device.pair.list': () => ({ pending: [], paired: [] }),
  'node.pair.list': () => ({ pending: [], paired: [] }),
  'exec.approval.list': () => [],
  'plugin.approval.list': () => [],
  'openclaw.approval.list': () => [],
  'question.list': () => ({ questions: [] }),
  'exec.approvals.get': () => ({ hash: 'h', file: { version: 1 } }),
  'exec.approval.grants.list': () => ({ grants: [] }),
  'cron.list': () => ({ jobs: [] }),
  'sessions.list': () => ({ sessions: [] }),
  'sessions.abort': () => ({ ok: true }),
  'tasks.list': () => ({ tasks: [] }),
  'tasks.cancel': () => ({ cancelled: true }),
  'channels.status': () => ({ channelAccounts: {} }),
  health: () => ({}),
  'models.list': () => ({ models: [{ id: 'm', provider: 'p', tags: ['default'] }] }),
  'models.authStatus': () => ({ providers: [] }),
  'usage.cost': () => ({ daily: [] }),
};

export async function startFakeGateway(home, methods) {
  const server = createServer((_request, response) => response.end('{"status":"live"}'));
  const sockets = new WebSocketServer({ server });
  let lingering;
  const gateway = {
    methods,
    /** Set to refuse the handshake with that code. */
    refusal: undefined,
    /** Set to accept only that token. */
    token: undefined,
    handshakes: 0,
    /** The token of each. */
    offered: [],
    /** Stays in the handshake after its hello, as a busy one does, until the result is called. */
    lingerInHandshake() {
      const { promise, resolve } = Promise.withResolvers();
      lingering = promise;
      return () => resolve((lingering = undefined));
    },
    send: (data) => sockets.clients.forEach((socket) => socket.send(data)),
    emit: (event, payload) => gateway.send(JSON.stringify({ type: 'event', event, payload })),
    hangUp: () => sockets.clients.forEach((socket) => socket.terminate()),
    close() {
      gateway.hangUp();
      server.close().closeAllConnections();
    },
  };
  sockets.on('connection', (socket) => {
    let queued = 0;
    socket.on('error', () => {});
    socket.send(
      JSON.stringify({ type: 'event', event: 'connect.challenge', payload: { nonce: 'n', ts: Date.now() } }),
    );
    socket.on('message', async (data) => {
      const { id, method, params } = JSON.parse(data);
      const reply = (fields) => socket.send(JSON.stringify({ type: 'res', id, ...fields }));
      const refuse = (message, code) =>
        reply({ ok: false, error: { code: 'INVALID_REQUEST', message, details: { code } } });
      if (method !== 'connect' && lingering) {
        if (++queued > 15) return socket.close(1008, 'too many pending handshake frames');
        await lingering;
      }
      if (method !== 'connect')
        return methods[method]
          ? reply({ ok: true, payload: await methods[method](params) })
          : refuse(`unknown method: ${method}`);
      gateway.handshakes++;
      gateway.offered.push(params.auth?.token);
      if (gateway.refusal) return refuse('refused', gateway.refusal);
      if (gateway.token && params.auth?.token !== gateway.token)
        return refuse('refused', 'AUTH_TOKEN_MISMATCH');
      reply({
        ok: true,
        payload: {
          type: 'hello-ok',
          protocol: 4,
          server: { version: 'fake' },
          features: { methods: Object.keys(methods), events: [] },
          auth: {},
          policy: { tickIntervalMs: 600_000 },
        },
      });
    });
  });
  await once(server.listen(home.port, '127.0.0.1'), 'listening');
  return gateway;
}
