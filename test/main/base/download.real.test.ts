import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { download } from '../../../main/base/download.ts';
import { downloadEnv } from '../../../main/openclaw/install.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return server.address().port;
}

test('a download has the certificate and the proxy that only the shell’s profile names', async () => {
  const home = await scratchHome();
  const [key, cert] = ['key.pem', 'cert.pem'].map((name) => join(home.folder, name));
  const flags =
    '-x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', ['req', ...flags.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const port = await listening(
    https.createServer({ key: readFileSync(key), cert: readFileSync(cert) }, ({ url }, response) =>
      url === '/here' ? response.end('content') : response.writeHead(302, { location: '/here' }).end(),
    ),
  );
  const tunnels = [];
  const proxy = await listening(
    http.createServer().on('connect', ({ url }, socket) => {
      tunnels.push(url);
      socket.write('HTTP/1.1 200 OK\r\n\r\n');
      socket
        .on('error', () => {})
        .pipe(connect(port, '127.0.0.1').on('error', () => {}))
        .pipe(socket);
    }),
  );
  async function get() {
    const env = await downloadEnv({ ...home.env, SHELL: '/bin/sh' });
    const options = { env, signal: new AbortController().signal, accept: '*/*', limit: 100 };
    return String(await download(`https://127.0.0.1:${port}/moved`, options));
  }

  await expect(get()).rejects.toThrow(/self-signed/);
  writeFile(
    join(home.folder, '.profile'),
    `export NODE_EXTRA_CA_CERTS=${cert} HTTPS_PROXY=http://127.0.0.1:${proxy}\n`,
  );
  expect(await get()).toBe('content');
  expect(tunnels).toContain(`127.0.0.1:${port}`);
});
