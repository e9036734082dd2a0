// Finds a release in the registry, and installs it beside the one in use.
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import type { Env } from '../../../native/environment.ts';
import { isFile, linkTarget } from '../../base/files.ts';
import { searchPaths } from '../../base/search-paths.ts';
import { textAt } from '../../openclaw/config/tree.ts';
import {
  downloadEnv,
  installRelease,
  installRuntime,
  type InstallJob,
  type Runtime,
} from '../../openclaw/install.ts';
import { NODE_RANGE, PACKAGED, manifestOf, type Install } from '../../openclaw/locate.ts';
import { listPackage } from '../../openclaw/registry.ts';
import { compareReleases, isRelease, type Release } from '../../openclaw/release.ts';
import { refuseIfNoRoom, sizeOf } from './files.ts';
import type { Task, UpgradeParts } from './parts.ts';
import { newName, releasesFolder, tidy } from './store.ts';

export interface Published {
  version: string;
  nodeRange: string;
  bytes: number;
}

const published = z.object({
  engines: z.object({ node: z.string() }).catch({ node: NODE_RANGE }),
  dist: z.object({ unpackedSize: z.number().catch(0) }),
});

/** A release's dependencies take about as much as it does. */
const WITH_DEPENDENCIES = 2;
const MOST_NAMED = 5;

/** With no version, the newest on the config's update channel. */
export async function lookUp(
  parts: UpgradeParts,
  task: Task,
  wanted: string | undefined,
): Promise<Published> {
  task.report(t('Asking the registry…'));
  const { host, versions, tags } = await listPackage(
    { ...task, env: await downloadEnv(parts.env) },
    'openclaw',
  );
  const newestFirst = (all: (string | undefined)[]): string[] =>
    all.filter(isRelease).toSorted(compareReleases).toReversed();
  const channel = textAt(parts.config.value(), 'update.channel');
  const followed =
    channel === 'beta' ? ['beta', 'latest'] : channel === 'extended-stable' ? [channel] : ['latest'];
  const version = wanted ?? newestFirst(followed.map((tag) => tags[tag]))[0];
  if (!version || !Object.hasOwn(versions, version))
    throw new Error(
      t('{host} has no OpenClaw {version}. Its newest are: {versions}.', {
        host,
        version: version ?? followed[0]!,
        versions: newestFirst(Object.keys(versions)).slice(0, MOST_NAMED).join(', ') || t('none'),
      }),
    );
  const { engines, dist } = published.parse(versions[version]);
  return { version, nodeRange: engines.node, bytes: dist.unpackedSize * WITH_DEPENDENCIES };
}

/** The script of an npm. It runs on any Node, and needs no shell as its command would on Windows. */
const findNpm = (env: Env, node: string): string | undefined =>
  [dirname(linkTarget(node)), ...searchPaths(env)]
    .flatMap((folder) => [
      linkTarget(join(folder, 'npm')),
      join(folder, 'node_modules', 'npm', 'bin', 'npm-cli.js'),
    ])
    .find((path) => path.endsWith('npm-cli.js') && isFile(path));

/** Where this computer has no Node that fits, or no npm, the release gets its own. */
async function runtimeFor({ openclaw }: UpgradeParts, job: InstallJob, range: string): Promise<Runtime> {
  const node = await openclaw.nodeFor(range);
  if ('missing' in node && node.named) throw new Error(node.problem);
  const npm = 'path' in node && findNpm(job.env, node.path);
  return npm ? { node: node.path, npm } : installRuntime(job, range);
}

export const isThere = ({ entry, version }: Release): boolean =>
  isFile(entry) && manifestOf(entry).version === version;

/** Installs it, unless an earlier plan has. Nothing runs on it yet. */
export async function stage(
  parts: UpgradeParts,
  task: Task,
  { version, nodeRange, bytes }: Published,
): Promise<Release> {
  const { record } = parts;
  const { staged } = record.get();
  if (staged?.version === version && isThere(staged)) return { version, entry: staged.entry };
  if (staged) record.update({ staged: null });
  await tidy(parts);
  const folder = join(releasesFolder(parts), newName(version));
  refuseIfNoRoom([folder, bytes]);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const job = { ...task, folder, env: await downloadEnv(parts.env) };
  await installRelease(job, await runtimeFor(parts, job, nodeRange), version);
  const release = { version, entry: join(folder, PACKAGED) };
  if (!isThere(release))
    throw new Error(
      t('npm was asked for OpenClaw {version}, and installed {found}. Check the registry in ~/.npmrc.', {
        version,
        found: nameOf(manifestOf(release.entry).version ?? t('none')),
      }),
    );
  record.update({ staged: { ...release, bytes: await sizeOf(folder) } });
  return release;
}

export async function installOf({ openclaw }: UpgradeParts, { entry }: Release): Promise<Install> {
  const install = await openclaw.at(entry);
  if ('missing' in install) throw new Error(install.problem);
  return install;
}
