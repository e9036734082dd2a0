// A loopback stand-in for MiniMax's account server, which signs a person in by a device code.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

export async function startDeviceLogin() {
  const login = { page: 'https://account.minimax.io/approve?code=WDJB', code: 'WDJB-MJHT', token: undefined };
  const server = createServer(async (request, response) => {
    const { page, code, token } = login;
    const state = new URLSearchParams(await text(request)).get('state');
    const answer = request.url.endsWith('/code')
      ? { user_code: code, verification_uri: page, state, interval: 300, expired_in: Date.now() + 900_000 }
      : token
        ? { status: 'success', access_token: token, refresh_token: 'planted-refresh', expired_in: 864_000 }
        : { status: 'pending' };
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(answer));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(login, {
    url: `http://127.0.0.1:${server.address().port}`,
    /** The person approves in the browser. */
    approve: (token) => (login.token = token),
    close: () => server.close().closeAllConnections(),
  });
}
