// Reads from the npm registry that the person's npm would use.
import { createHash } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import registryUrl from 'registry-url';
import { z } from 'zod';
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import type { Env } from '../../native/environment.ts';
import { download } from '../base/download.ts';
import { MB } from '../base/files.ts';
import { run, succeeded } from '../base/run.ts';
import { npmSetting } from '../base/search-paths.ts';

export interface RegistryJob {
  /** With the terminal's proxy and certificates. */
  env: Env;
  signal: AbortSignal;
  report(progress: string): void;
}

export interface Listing {
  host: string;
  versions: Record<string, unknown>;
  tags: Record<string, string>;
}

export const DOWNLOAD_MS = 20 * 60_000;
const LARGEST_DOWNLOAD = 200 * MB;
const packument = z.object({
  versions: z.record(z.string(), z.unknown()),
  'dist-tags': z.record(z.string(), z.string()).catch({}),
});
const release = z.object({ dist: z.object({ tarball: z.url(), integrity: z.string() }) });

async function request<T>(
  { env, signal }: RegistryJob,
  url: string,
  read: (bytes: Buffer) => T,
  onProgress?: (bytes: number) => void,
): Promise<T> {
  try {
    return read(
      await download(url, {
        env,
        signal: AbortSignal.any([signal, AbortSignal.timeout(DOWNLOAD_MS)]),
        accept: 'application/vnd.npm.install-v1+json, */*',
        limit: LARGEST_DOWNLOAD,
        onProgress,
      }),
    );
  } catch (error) {
    if (signal.aborted) throw new Error(t('Cancelled.'), { cause: error });
    throw new Error(
      t('{host} could not be reached ({cause}). Check the connection, or set a registry in ~/.npmrc.', {
        host: URL.canParse(url) ? new URL(url).host : url,
        cause: error instanceof SyntaxError ? t('not valid JSON') : messageOf(error),
      }),
      { cause: error },
    );
  }
}

export async function listPackage(job: RegistryJob, name: string): Promise<Listing> {
  const { env } = job;
  const registry =
    (env.npm_config_registry ?? npmSetting(env, 'registry'))?.replace(/\/?$/, '/') ?? registryUrl();
  const listed = await request(job, registry + name, (bytes) => packument.parse(JSON.parse(String(bytes))));
  return { host: new URL(registry).host, versions: listed.versions, tags: listed['dist-tags'] };
}

/** Downloads one of a listing's versions into `target`. */
export async function unpack(job: RegistryJob, name: string, listed: unknown, target: string): Promise<void> {
  const { env, signal, report } = job;
  const { dist } = release.parse(listed);
  const archive = await request(
    job,
    dist.tarball,
    (bytes) => bytes,
    (size) => report(t('Downloading {name}: {size} MB', { name, size: Math.floor(size / MB) })),
  );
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
