// The npm registry, as the person's npm would reach it: with its mirrors, logins, proxy and certificates.
import { join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import type { Env } from '../../../native/environment.ts';
import { run, succeeded, type RunOptions } from '../../base/run.ts';
import { withTerminalEnv } from '../../base/terminal-env.ts';
import { certificateEnv } from '../certificates.ts';
import type { Answer, Listing, Operations, Version } from './contract.ts';
import { faultWords } from './faults.ts';
import { placesOf } from './find-npm.ts';

export interface RegistryJob {
  /** The folder with the built bundles. */
  bundles: string;
  /** With what a terminal adds, as from `downloadEnv`. */
  env: Env;
  signal: AbortSignal;
  report?(progress: string): void;
}

export const DOWNLOAD_MS = 20 * 60_000;
const LIST_MS = 5 * 60_000;

/** `env`, with the proxy, the certificates and npm's variables that a terminal would have. */
export async function downloadEnv(env: Env): Promise<Env> {
  const terminal = await withTerminalEnv(env);
  return { ...terminal, ...certificateEnv(terminal, []) };
}

async function ask<Name extends keyof Operations>(
  { bundles, env, signal }: RegistryJob,
  operation: Name,
  args: Operations[Name]['args'] & { name?: string },
  options: RunOptions,
): Promise<Operations[Name]['result']> {
  const question = { operation, args, places: placesOf(env), extraCertificates: env.NODE_EXTRA_CA_CERTS };
  const finished = await run(
    {
      command: process.execPath,
      args: ['--no-warnings', join(bundles, 'npm.cjs')],
      env: { ...env, ELECTRON_RUN_AS_NODE: '1' },
    },
    { ...options, signal, input: JSON.stringify(question) },
  );
  const answer: Answer<Operations[Name]['result']> = JSON.parse(succeeded(finished));
  if ('fault' in answer) throw new Error(faultWords(answer.fault, args.name ?? ''));
  return answer.result;
}

/** Only a `full` listing has each version's `openclaw` block. */
export const listPackage = (job: RegistryJob, name: string, { full = false } = {}): Promise<Listing> =>
  ask(job, 'list', { name, full }, { timeoutMs: LIST_MS });

/** Throws if the listing lacks it. */
export function versionIn({ name, host, versions, tooNew }: Listing, wanted: string): Version {
  const found = versions.find(({ version }) => version === wanted);
  if (found) return found;
  const spec = `${name}@${wanted}`;
  throw new Error(
    tooNew.includes(wanted)
      ? t(
          '{name} is newer than “min-release-age” or “before” in ~/.npmrc allows. Wait, or change that setting.',
          {
            name: spec,
          },
        )
      : t('{host} does not have {name}. Set another registry in ~/.npmrc.', { host, name: spec }),
  );
}

/** Downloads one of a listing's versions into `folder`: all of it, or `only` some files. None of its code runs. */
export async function unpack(
  job: RegistryJob,
  listing: Listing,
  version: string,
  folder: string,
  only?: string[],
): Promise<void> {
  const { name, host } = listing;
  const { dist } = versionIn(listing, version);
  if (!dist)
    throw new Error(
      t('{host} lists no download address or checksum for {name}. Set another registry in ~/.npmrc.', {
        host,
        name,
      }),
    );
  function onOutput(text: string): void {
    const size = /MB (\d+)\n$/.exec(text)?.[1];
    if (size) job.report?.(t('Downloading {name}: {size} MB', { name, size }));
  }
  await ask(job, 'unpack', { name, dist, folder, only }, { timeoutMs: DOWNLOAD_MS, onOutput });
}

/** The file of npm's settings for the whole computer, whether or not it exists. */
export const globalConfigOf = (job: RegistryJob): Promise<string> => ask(job, 'globalConfig', {}, {});
