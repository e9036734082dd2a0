// A loopback npm registry that gains releases while a test runs. It sends npm to `upstream` for other packages.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { writeFile } from './home.ts';

export async function startReleases(home, upstream) {
  const [packages, tarballs, asked] = [new Map(), new Map(), []];
  const server = createServer((request, response) => {
    const path = decodeURIComponent(request.url.slice(1));
    asked.push(path);
    const body = tarballs.get(path) ?? JSON.stringify(packages.get(path));
    if (body) response.writeHead(200, { 'content-type': 'application/json' }).end(body);
    else if (upstream) response.writeHead(307, { location: upstream + request.url }).end();
    else response.writeHead(404).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  Object.assign(home.env, { npm_config_registry: url, npm_config_offline: 'false' });

  /** `fill` puts the files in the folder that it is given. The release becomes `latest`. */
  function publish(fill) {
    const parent = mkdtempSync(join(home.folder, 'release-'));
    fill(join(parent, 'package'), parent);
    execFileSync('tar', ['czf', 'release.tgz', 'package'], { cwd: parent });
    const bytes = readFileSync(join(parent, 'release.tgz'));
    const manifest = JSON.parse(readFileSync(join(parent, 'package', 'package.json'), 'utf8'));
    const { name, version } = manifest;
    const file = `${tarballs.size}.tgz`;
    const integrity = `sha512-${createHash('sha512').update(bytes).digest('base64')}`;
    tarballs.set(file, bytes);
    const versions = {
      ...packages.get(name)?.versions,
      [version]: { ...manifest, dist: { tarball: `${url}/${file}`, integrity } },
    };
    packages.set(name, { name, 'dist-tags': { latest: version }, versions });
  }

  return { publish, asked, close: () => server.close().closeAllConnections() };
}

/** For `publish`: the real WeChat plugin under another version, after `change` to its two manifests. */
export const wechatRelease =
  (version, change = () => {}) =>
  (folder, parent) => {
    const tarball = readdirSync(process.env.TEST_PLUGINS).find((name) => name.includes('weixin'));
    execFileSync('tar', ['xzf', join(process.env.TEST_PLUGINS, tarball)], { cwd: parent });
    const files = ['package.json', 'openclaw.plugin.json'].map((name) => join(folder, name));
    const [packageJson, manifest] = files.map((file) => ({
      ...JSON.parse(readFileSync(file, 'utf8')),
      version,
    }));
    change({ packageJson, manifest, folder });
    writeFile(files[0], packageJson, 0o644);
    writeFile(files[1], manifest, 0o644);
  };
