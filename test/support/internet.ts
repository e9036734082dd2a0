// A loopback proxy that puts stand-ins under the real servers' names, so that a config needs no word about them.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { TLSSocket } from 'node:tls';

/** `hosts` maps a name to the URL of its stand-in. Every other name is refused. */
export async function startInternet(folder, hosts) {
  const [key, cert] = ['internet.key', 'internet.pem'].map((name) => join(folder, name));
  const names = Object.keys(hosts).map((host) => `DNS:${host}`);
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=stand-in';
  execFileSync(
    'openssl',
    [...request.split(' '), '-addext', `subjectAltName=${names}`, '-keyout', key, '-out', cert],
    { stdio: 'ignore' },
  );
  // Read now, since a caller may add other certificates to the file.
  const identity = { key: readFileSync(key), cert: readFileSync(cert) };
  const sockets = new Set();
  const server = createServer((_request, response) => response.writeHead(502).end());
  server.on('connect', ({ url }, socket) => {
    sockets.add(socket.on('error', () => {}));
    const standIn = hosts[url.split(':')[0]];
    if (!standIn) return socket.end('HTTP/1.1 502 Bad Gateway\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    const near = new TLSSocket(socket, { isServer: true, ...identity });
    const far = connect(new URL(standIn).port, '127.0.0.1');
    near.on('error', () => far.destroy()).pipe(far);
    far.on('error', () => near.destroy()).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  return {
    // OpenClaw's own variable, unlike HTTPS_PROXY, also covers its logins.
    env: { OPENCLAW_PROXY_URL: url, NODE_EXTRA_CA_CERTS: cert },
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
