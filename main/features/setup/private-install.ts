// Installs a Node, an npm and an OpenClaw of Clawtray's own. All three come from the npm registry
// that the person's npm would use, so nothing has to be there beforehand but `tar`.
import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import registryUrl from 'registry-url';
import major from 'semver/functions/major.js';
import rsort from 'semver/functions/rsort.js';
import satisfies from 'semver/functions/satisfies.js';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Env } from '../../../native/environment.ts';
import { withPath } from '../../base/env.ts';
import { MB } from '../../base/files.ts';
import { run, succeeded } from '../../base/run.ts';
import { npmSetting } from '../../base/search-paths.ts';
import { NODE_RANGE } from '../../openclaw/locate.ts';

export const PINNED = { npm: '11.19.1', openclaw: '2026.9.6' };

const LARGEST_DOWNLOAD = 200 * MB;
const TIMEOUT_MS = 20 * 60_000;
const packument = z.object({ versions: z.record(z.string(), z.unknown()) });
const release = z.object({ dist: z.object({ tarball: z.url(), integrity: z.string() }) });

export interface InstallJob {
  folder: string;
  env: Env;
  signal: AbortSignal;
  report(progress: string): void;
}

async function request(url: string, signal: AbortSignal): Promise<Response> {
  const headers = { accept: 'application/vnd.npm.install-v1+json, */*' };
  const response = await fetch(url, {
    headers,
    signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
  }).catch((error) => error.cause ?? error);
  if (response instanceof Response && response.ok) return response;
  const cause = response instanceof Response ? `HTTP ${response.status}` : messageOf(response);
  throw new Error(
    t('{host} could not be reached ({cause}). Check the connection, or set a registry in ~/.npmrc.', {
      host: new URL(url).host,
      cause,
    }),
  );
}

/**
 * The newest of the oldest line that fits, which is the one with long-term support. No single version will do:
 * the packages of Node come out for each system apart, and a mirror has only some.
 */
export function chooseVersion(listed: string[], range: string): string | undefined {
  const fitting = rsort(listed.filter((version) => satisfies(version, range)));
  const steady = fitting.filter((version) => major(version) % 2 === 0);
  const choices = steady.length ? steady : fitting;
  return choices.find((version) => major(version) === major(choices.at(-1)!));
}

async function unpack(
  { env, signal, report }: InstallJob,
  name: string,
  range: string,
  target: string,
): Promise<void> {
  const registry =
    (env.npm_config_registry ?? npmSetting(env, 'registry'))?.replace(/\/?$/, '/') ?? registryUrl();
  const { versions } = packument.parse(await (await request(registry + name, signal)).json());
  const version = chooseVersion(Object.keys(versions), range);
  if (!version)
    throw new Error(
      t('{host} has no {name} {range}. Set another registry in ~/.npmrc, or install Node yourself.', {
        host: new URL(registry).host,
        name,
        range,
      }),
    );
  const { dist } = release.parse(versions[version]);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (await request(dist.tarball, signal))
    .body as unknown as AsyncIterable<Uint8Array>) {
    chunks.push(chunk);
    if ((size += chunk.length) > LARGEST_DOWNLOAD) break;
    report(t('Downloading {name}: {size} MB', { name, size: Math.floor(size / MB) }));
  }
  const archive = Buffer.concat(chunks);
  if (dist.integrity !== `sha512-${createHash('sha512').update(archive).digest('base64')}`) {
    throw new Error(
      t('The download of {name} does not match its checksum, and was discarded. Try again.', { name }),
    );
  }
  mkdirSync(target, { recursive: true });
  writeFileSync(join(target, 'package.tgz'), archive);
  succeeded(
    await run(
      { command: 'tar', args: ['xzf', 'package.tgz', '--strip-components=1'], env, cwd: target },
      { signal },
    ),
  );
  rmSync(join(target, 'package.tgz'));
}

/** With `withOpenClaw` false, only the Node that an OpenClaw already there lacks. */
export async function installPrivately(
  job: InstallJob,
  withOpenClaw: boolean,
  nodeRange = NODE_RANGE,
): Promise<void> {
  const { platform, arch } = process;
  const windows = platform === 'win32';
  // Laid out like a Node release, so that OpenClaw finds this npm when it installs plugins.
  const runtime = join(job.folder, 'runtime');
  const node = join(runtime, 'bin', windows ? 'node.exe' : 'node');
  const npm = join(runtime, windows ? 'bin' : 'lib', 'node_modules', 'npm');
  const nodePackage = `${platform === 'darwin' && arch === 'arm64' ? 'node-bin' : 'node'}-${windows ? 'win' : platform}-${arch}`;
  rmSync(runtime, { recursive: true, force: true });
  try {
    await unpack(job, nodePackage, nodeRange, runtime);
    await unpack(job, 'npm', PINNED.npm, npm);
    if (windows) copyFileSync(join(npm, 'bin', 'npm.cmd'), join(runtime, 'bin', 'npm.cmd'));
    else symlinkSync('../lib/node_modules/npm/bin/npm-cli.js', join(runtime, 'bin', 'npm'));
    if (!withOpenClaw) return;
    let fetched = 0;
    const onOutput = (text: string): void =>
      job.report(
        t('Installing OpenClaw: {count} downloads so far', {
          count: (fetched += text.split('npm http').length - 1),
        }),
      );
    onOutput('');
    const args = [
      join(npm, 'bin', 'npm-cli.js'),
      'install',
      `openclaw@${PINNED.openclaw}`,
      '--prefix',
      job.folder,
      '--no-audit',
      '--no-fund',
      '--loglevel=http',
    ];
    succeeded(
      await run(
        { command: node, args, env: withPath(job.env, [dirname(node)]), cwd: job.folder },
        { signal: job.signal, timeoutMs: TIMEOUT_MS, onOutput },
      ),
    );
  } catch (error) {
    // Half an installation would be found, and taken for a whole one.
    for (const part of [runtime, ...(withOpenClaw ? [join(job.folder, 'node_modules')] : [])])
      rmSync(part, { recursive: true, force: true });
    throw error;
  }
}
