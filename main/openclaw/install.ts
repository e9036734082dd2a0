// Installs a Node with its npm, or a release of OpenClaw, into a folder of Clawtray's own. All come from the npm
// registry, so nothing has to be there beforehand but `tar`.
import { copyFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import major from 'semver/functions/major.js';
import rsort from 'semver/functions/rsort.js';
import satisfies from 'semver/functions/satisfies.js';
import { t } from '../../common/i18n.ts';
import type { Env } from '../../native/environment.ts';
import { withPath } from '../base/env.ts';
import { writeAtomic } from '../base/files.ts';
import { run, succeeded, type RunOptions } from '../base/run.ts';
import { withTerminalEnv } from '../base/terminal-env.ts';
import { certificateEnv } from './certificates.ts';
import { DOWNLOAD_MS, listPackage, unpack, type RegistryJob } from './registry.ts';

export const PINNED = { npm: '11.19.1', openclaw: '2026.9.6' };

export interface InstallJob extends RegistryJob, Pick<RunOptions, 'onSpawn'> {
  folder: string;
}

/** A Node, and the script of the npm that it runs. */
export interface Runtime {
  node: string;
  npm: string;
}

/** `env`, with the proxy and the certificates that a download from a terminal would have. */
export async function downloadEnv(env: Env): Promise<Env> {
  const terminal = await withTerminalEnv(env);
  return { ...terminal, ...certificateEnv(terminal, []) };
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

async function unpackFitting(job: InstallJob, name: string, range: string, target: string): Promise<void> {
  const { host, versions } = await listPackage(job, name);
  const version = chooseVersion(Object.keys(versions), range);
  if (!version)
    throw new Error(
      t('{host} has no {name} {range}. Set another registry in ~/.npmrc, or install Node yourself.', {
        host,
        name,
        range,
      }),
    );
  await unpack(job, name, versions[version], target);
}

/** Laid out like a Node release, so that OpenClaw finds this npm when it installs plugins. */
export async function installRuntime(job: InstallJob, nodeRange: string): Promise<Runtime> {
  const { platform, arch } = process;
  const windows = platform === 'win32';
  const runtime = join(job.folder, 'runtime');
  const npm = join(runtime, windows ? 'bin' : 'lib', 'node_modules', 'npm');
  const nodePackage = `${platform === 'darwin' && arch === 'arm64' ? 'node-bin' : 'node'}-${windows ? 'win' : platform}-${arch}`;
  rmSync(runtime, { recursive: true, force: true });
  await unpackFitting(job, nodePackage, nodeRange, runtime);
  await unpackFitting(job, 'npm', PINNED.npm, npm);
  if (windows) copyFileSync(join(npm, 'bin', 'npm.cmd'), join(runtime, 'bin', 'npm.cmd'));
  else symlinkSync('../lib/node_modules/npm/bin/npm-cli.js', join(runtime, 'bin', 'npm'));
  return { node: join(runtime, 'bin', windows ? 'node.exe' : 'node'), npm: join(npm, 'bin', 'npm-cli.js') };
}

/** `version` goes to npm as it is, so it must be one that `isRelease` accepts. */
export async function installRelease(
  job: InstallJob,
  { node, npm }: Runtime,
  version: string,
): Promise<void> {
  const { folder, signal, onSpawn } = job;
  let fetched = 0;
  // Of a file that it could not write, npm only warns, and may still end well.
  const full = new AbortController();
  function onOutput(text: string): void {
    if (/\b(ENOSPC|EDQUOT)\b/.test(text)) full.abort();
    fetched += text.split('npm http').length - 1;
    job.report(t('Installing OpenClaw: {count} downloads so far', { count: fetched }));
  }
  onOutput('');
  // From version 12, npm runs a package's install scripts only if they are allowed by name.
  writeAtomic(
    join(folder, 'package.json'),
    JSON.stringify({ private: true, allowScripts: { openclaw: true } }),
  );
  // The install script of some releases migrates whatever state it finds.
  const decoy = join(folder, 'no-state');
  const env = {
    ...withPath(job.env, [dirname(node)]),
    OPENCLAW_HOME: decoy,
    OPENCLAW_STATE_DIR: decoy,
    OPENCLAW_CONFIG_PATH: join(decoy, 'openclaw.json'),
  };
  const flags = ['--prefix', folder, '--no-global', '--no-audit', '--no-fund', '--loglevel=http'];
  const { code, stdout, stderr } = await run(
    { command: node, args: [npm, 'install', `openclaw@${version}`, ...flags], env, cwd: folder },
    { signal: AbortSignal.any([signal, full.signal]), timeoutMs: DOWNLOAD_MS, onOutput, onSpawn },
  ).catch((error) => {
    if (!full.signal.aborted) throw error;
    throw new Error(
      t('The disk filled up (ENOSPC) during the installation in {folder}. Make room, and try again.', {
        folder,
      }),
      { cause: error },
    );
  });
  rmSync(decoy, { recursive: true, force: true });
  succeeded({ code, stdout, stderr: stderr.replace(/^npm http .*\n/gm, '') });
}
