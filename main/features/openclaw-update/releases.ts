// Finds a release in the registry, and installs it beside the one in use.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { isFile } from '../../base/files.ts';
import { textAt } from '../../base/json.ts';
import { PACKAGED, manifestOf, type Install } from '../../openclaw/locate.ts';
import { downloadEnv, listPackage } from '../../openclaw/npm/client.ts';
import { installRelease, runtimeFor } from '../../openclaw/npm/install.ts';
import {
  newestFirst,
  publishedIn,
  schemasOf,
  stableRelease,
  type Published,
} from '../../openclaw/npm/releases.ts';
import type { Release } from '../../openclaw/release.ts';
import { isTooOld } from '../../openclaw/supported.ts';
import { refuseIfNoRoom, sizeOf } from './files.ts';
import type { Task, UpgradeParts } from './parts.ts';
import { newName, releasesFolder, tidy } from './store.ts';

const MOST_NAMED = 5;

/** With no version, the newest on the config's update channel. */
export async function lookUp(
  parts: UpgradeParts,
  task: Task,
  wanted: string | undefined,
): Promise<Published> {
  task.report(t('Checking the registry…'));
  const job = { ...task, bundles: parts.host.bundles, env: await downloadEnv(parts.env) };
  // Only a release that is asked for by name can be an older one, whose schemas matter.
  const listing = await listPackage(job, 'openclaw', { full: wanted !== undefined });
  const { host, tags, tooNew } = listing;
  const versions = newestFirst(listing.versions.map(({ version }) => version));
  const channel = textAt(parts.config.value(), 'update.channel');
  const beta = channel === 'beta' ? versions.filter((version) => version === tags.beta) : [];
  const isExtended = channel === 'extended-stable';
  const version = wanted ?? newestFirst(isExtended ? [tags[channel]] : [...beta, stableRelease(listing)])[0];
  if (!version || ![...versions, ...tooNew].includes(version))
    throw new Error(
      t('{host} does not have OpenClaw {version}. The newest versions there are: {versions}.', {
        host,
        version: version ?? (isExtended ? channel : 'latest'),
        versions: versions.slice(0, MOST_NAMED).join(', ') || t('none'),
      }),
    );
  return publishedIn(listing, version);
}

/**
 * Whether the registry already tells that an older release cannot read the databases of the one in use. Old ones
 * declare no schemas. Of a later one a mirror may have dropped them, and then its preflight decides.
 */
export const isBehindState = ({ version, schemas }: Published, { entry }: Release): boolean =>
  Object.entries(schemasOf(manifestOf(entry).openclaw)).some(
    ([kind, inUse = 0]) => (schemas[kind] ?? (isTooOld(version) ? 0 : inUse)) < inUse,
  );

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
  const job = { ...task, folder, bundles: parts.host.bundles, env: await downloadEnv(parts.env) };
  await installRelease(job, await runtimeFor(parts.openclaw, job, nodeRange), version);
  const release = { version, entry: join(folder, PACKAGED) };
  if (!isThere(release))
    throw new Error(
      t('npm installed OpenClaw {found} instead of {version}. Check the registry in ~/.npmrc.', {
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
