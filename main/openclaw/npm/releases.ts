// The releases of OpenClaw that a registry has.
import { z } from 'zod';
import { NODE_RANGE } from '../locate.ts';
import { compareReleases, isRelease, isStable } from '../release.ts';
import { isTooOld } from '../supported.ts';
import { versionIn } from './client.ts';
import type { Listing } from './contract.ts';

export interface Published {
  version: string;
  nodeRange: string;
  /** With its dependencies. */
  bytes: number;
  /** The newest layout that it reads of each kind of database, as far as the registry tells. */
  schemas: Record<string, number | undefined>;
}

/** A release's dependencies take about as much as it does. */
const WITH_DEPENDENCIES = 2;

const declared = z
  .object({ schemaVersions: z.record(z.string(), z.number().optional().catch(undefined)) })
  .catch({ schemaVersions: {} });

/** From the `openclaw` block of a release's package.json. */
export const schemasOf = (block: unknown): Published['schemas'] => declared.parse(block).schemaVersions;

export const newestFirst = (versions: (string | undefined)[]): string[] =>
  versions.filter(isRelease).toSorted(compareReleases).toReversed();

/**
 * What `latest` names, or else the newest stable release below that: one above it may still be on trial. A mirror
 * may have no such tag, or have it on a release of an old line, and then the newest of all counts.
 */
export function stableRelease({ versions, tags: { latest } }: Listing): string | undefined {
  const stable = newestFirst(
    versions.filter(({ isDeprecated }) => !isDeprecated).map(({ version }) => version),
  ).filter(isStable);
  const tagged = stable.find(
    (version) => isRelease(latest) && compareReleases(version, latest) <= 0 && !isTooOld(version),
  );
  return tagged ?? stable[0];
}

export function publishedIn(listing: Listing, version: string): Published {
  const { nodeRange = NODE_RANGE, dist, openclaw } = versionIn(listing, version);
  const bytes = (dist?.unpackedSize ?? 0) * WITH_DEPENDENCIES;
  return { version, nodeRange, bytes, schemas: schemasOf(openclaw) };
}
