// A loopback npm registry that serves a folder of tarballs. Of a package's versions, the highest is its latest.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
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

export async function startRegistry(folder) {
  const [listings, tarballs, requests] = [new Map(), new Map(), []];
  const server = createServer((request, response) => {
    const path = decodeURIComponent(request.url.slice(1));
    const [listing, file] = [listings.get(path), tarballs.get(path)];
    requests.push(path);
    response
      .writeHead(listing || file ? 200 : 404, { 'content-type': 'application/json' })
      .end(file ? readFileSync(file) : JSON.stringify(listing ?? {}));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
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
    /** The paths that were asked for. */
    requests,
    close: () => server.close().closeAllConnections(),
  };
}
