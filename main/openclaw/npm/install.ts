// Installs a Node with its npm, or a release of OpenClaw, into a folder of Clawtray's own. All come from the npm
// registry, so nothing has to be there beforehand.
import { copyFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import major from 'semver/functions/major.js';
import rsort from 'semver/functions/rsort.js';
import satisfies from 'semver/functions/satisfies.js';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { withPath } from '../../base/env.ts';
import { writeAtomic } from '../../base/files.ts';
import { run, succeeded, type RunOptions } from '../../base/run.ts';
import type { OpenClaw } from '../command.ts';
import { DOWNLOAD_MS, globalConfigOf, listPackage, unpack, type RegistryJob } from './client.ts';
import { findNpm } from './find-npm.ts';

/** The npm of a private Node. */
const NPM_RANGE = '^11.19.1';

export interface InstallJob extends Required<RegistryJob>, Pick<RunOptions, 'onSpawn'> {
  folder: string;
}

/** A Node, and the script of the npm that it runs. */
export interface Runtime {
  node: string;
  npm: string;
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

/** The packages that have a Node for a system, the best first. Windows on ARM also runs x64's, which comes out sooner. */
export function nodePackages(platform: string, arch: string): string[] {
  if (platform === 'win32') return [...new Set([arch, 'x64'])].map((cpu) => `node-win-${cpu}`);
  return [`${platform === 'darwin' && arch === 'arm64' ? 'node-bin' : 'node'}-${platform}-${arch}`];
}

async function unpackFitting(job: InstallJob, names: string[], range: string, target: string): Promise<void> {
  const [name, ...others] = names;
  const listing = await listPackage(job, name!);
  const listed = listing.versions.map(({ version }) => version);
  const version = chooseVersion(listed, range);
  if (version) return unpack(job, listing, version, target);
  if (others.length) return unpackFitting(job, others, range, target);
  throw new Error(
    t(
      '{host} does not have {name} {range}. Install a supported Node from nodejs.org, or set another registry in ~/.npmrc, then try again.',
      { host: listing.host, name: name!, range: nameOf(range) },
    ),
  );
}

/** Laid out like a Node release, so that OpenClaw finds this npm when it installs plugins. */
export async function installRuntime(job: InstallJob, nodeRange: string): Promise<Runtime> {
  const { platform, arch } = process;
  const windows = platform === 'win32';
  const runtime = join(job.folder, 'runtime');
  const npm = join(runtime, windows ? 'bin' : 'lib', 'node_modules', 'npm');
  rmSync(runtime, { recursive: true, force: true });
  await unpackFitting(job, nodePackages(platform, arch), nodeRange, runtime);
  await unpackFitting(job, ['npm'], NPM_RANGE, npm);
  if (windows) copyFileSync(join(npm, 'bin', 'npm.cmd'), join(runtime, 'bin', 'npm.cmd'));
  else symlinkSync('../lib/node_modules/npm/bin/npm-cli.js', join(runtime, 'bin', 'npm'));
  return { node: join(runtime, 'bin', windows ? 'node.exe' : 'node'), npm: join(npm, 'bin', 'npm-cli.js') };
}

/** The computer's own Node and npm if they fit, or else private ones. */
export async function runtimeFor(openclaw: OpenClaw, job: InstallJob, nodeRange: string): Promise<Runtime> {
  const node = await openclaw.nodeFor(nodeRange);
  if ('missing' in node && node.named) throw new Error(node.problem);
  const npm = 'path' in node && findNpm(job.env, node.path);
  return npm ? { node: node.path, npm } : installRuntime(job, nodeRange);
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
    // With --prefix, npm would look for it in that folder.
    npm_config_globalconfig: await globalConfigOf(job),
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
      t('The disk filled up (ENOSPC) during the installation in {folder}. Free some space, and try again.', {
        folder,
      }),
      { cause: error },
    );
  });
  rmSync(decoy, { recursive: true, force: true });
  succeeded({ code, stdout, stderr: stderr.replace(/^npm http .*\n/gm, '') });
}
