// Stands between Clawtray and a real gateway, and makes that look like a later release.
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { WebSocket, WebSocketServer } from 'ws';
import { freePort } from './home.ts';

/**
 * `change(name, payload)` gives what a reply or an `event:NAME` becomes. The `hidden` methods are gone, and so are the
 * `refused`, which the hello still lists. `asked` has the methods that were called.
 */
export async function startProxy(
  gateway,
  { change = (_name, payload) => payload, hidden = [], refused = [] },
) {
  const upstream = `127.0.0.1:${gateway.port}`;
  const server = createServer(({ url }, response) =>
    get(`http://${upstream}${url}`, (answer) => answer.pipe(response.writeHead(answer.statusCode))).on(
      'error',
      () => response.destroy(),
    ),
  );
  const asked = new Set();
  const sockets = new WebSocketServer({ server }).on('connection', (client) => {
    const real = new WebSocket(`ws://${upstream}`);
    const methods = new Map();
    const send = (frame) => client.send(JSON.stringify(frame));
    for (const [one, other] of [
      [client, real],
      [real, client],
    ])
      one.on('error', () => {}).on('close', () => other.terminate());
    client.on('message', (data) => {
      const { id, method } = JSON.parse(data);
      asked.add(method);
      methods.set(id, method);
      if (![...hidden, ...refused].includes(method)) return real.send(String(data));
      send({
        type: 'res',
        id,
        ok: false,
        error: { code: 'INVALID_REQUEST', message: `unknown method: ${method}` },
      });
    });
    real.on('message', (data) => {
      const frame = JSON.parse(data);
      const name = frame.type === 'event' ? `event:${frame.event}` : methods.get(frame.id);
      const { features } = (name === 'connect' && frame.payload) || {};
      if (features) features.methods = features.methods.filter((method) => !hidden.includes(method));
      send(frame.payload === undefined ? frame : { ...frame, payload: change(name, frame.payload) });
      // The system agent's requests are not listed until there is a sign of one.
      if (name === 'exec.approval.list' && !asked.has('openclaw.approval.list'))
        send({ type: 'event', event: 'openclaw.approval.resolved', payload: { id: 'none' } });
    });
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    port,
    asked,
    close() {
      for (const client of sockets.clients) client.terminate();
      server.close().closeAllConnections();
    },
  };
}
