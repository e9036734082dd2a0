// A loopback npm registry that serves a folder of tarballs. Of a package's versions, the highest is its latest.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import rsort from 'semver/functions/rsort.js';

/** Most packages' folder is named `package`, and some are not. */
const manifestIn = (file) =>
  JSON.parse(
    execFileSync('tar', [
      'xzOf',
      file,
      '--warning=no-unknown-keyword',
      '--wildcards',
      '--no-wildcards-match-slash',
      '*/package.json',
    ]),
  );

/** It wants `authorization` as that header, speaks HTTPS with `tls`'s key and cert, and serves under `path`. */
export async function startRegistry(folder, { authorization, tls, path: base = '' } = {}) {
  const [listings, tarballs, requests, logins] = [new Map(), new Map(), [], []];
  const server = (tls ? https : http).createServer(tls ?? {}, (request, response) => {
    const path = decodeURIComponent(request.url.replace(`${base}/`, ''));
    const [listing, file] = [listings.get(path), tarballs.get(path)];
    const login = request.headers.authorization;
    requests.push(path);
    if (login) logins.push(login);
    if (authorization && login !== authorization)
      return response.writeHead(401).end(JSON.stringify({ error: `${login} is not known here` }));
    response
      .writeHead(listing || file ? 200 : 404, { 'content-type': 'application/json' })
      .end(file ? readFileSync(file) : JSON.stringify(listing ?? {}));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = `//127.0.0.1:${server.address().port}${base}`;
  const url = `${tls ? 'https' : 'http'}:${address}`;
  for (const file of readdirSync(folder).flatMap((name) =>
    name.endsWith('.tgz') ? join(folder, name) : [],
  )) {
    const manifest = manifestIn(file);
    const { name, version } = manifest;
    const path = `${name}/-/${name.split('/').at(-1)}-${version}.tgz`;
    const dist = {
      tarball: `${url}/${path}`,
      integrity: `sha512-${createHash('sha512').update(readFileSync(file)).digest('base64')}`,
    };
    const versions = { ...listings.get(name)?.versions, [version]: { ...manifest, dist } };
    tarballs.set(path, file);
    listings.set(name, { name, 'dist-tags': { latest: rsort(Object.keys(versions))[0] }, versions });
  }
  return {
    env: { npm_config_registry: url, npm_config_offline: 'false' },
    url,
    /** What its login's lines in an .npmrc begin with. */
    key: `${address}/`,
    /** By package, for a test to change. */
    listings,
    /** The Authorization headers that it was sent. */
    logins,
    /** The paths that were asked for. */
    requests,
    close: () => server.close().closeAllConnections(),
  };
}
