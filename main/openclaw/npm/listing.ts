// In the helper: a package's versions, cut down to what Clawtray reads. One that cannot be read is left out.
import { matchesGlob } from 'node:path';
import fetch from 'npm-registry-fetch';
import valid from 'semver/functions/valid.js';
import { z } from 'zod';
import type { Listing, Operations, Version } from './contract.ts';
import { failure, type Options } from './options.ts';

const text = z.string().optional().catch(undefined);
const texts = z.record(z.string(), z.string().catch('')).catch({});

const packument = z.object({
  versions: z.record(z.string(), z.unknown()),
  'dist-tags': texts,
  time: texts,
});

const manifest = z.object({
  dist: z
    .object({ tarball: z.url(), integrity: text, shasum: text, unpackedSize: z.number().catch(0) })
    .optional()
    .catch(undefined),
  engines: z.object({ node: text }).catch({}),
  deprecated: z.unknown().optional(),
  openclaw: z.unknown().optional(),
});

function versionOf(version: string, listed: unknown): Version | undefined {
  const found = manifest.safeParse(listed).data;
  if (!found || valid(version) !== version) return undefined;
  const { dist, engines, deprecated, openclaw } = found;
  // Some mirrors keep only the older checksum.
  const integrity =
    dist?.integrity || (dist?.shasum && `sha1-${Buffer.from(dist.shasum, 'hex').toString('base64')}`);
  return {
    version,
    dist: integrity ? { tarball: dist.tarball, integrity, unpackedSize: dist.unpackedSize } : undefined,
    nodeRange: engines.node,
    isDeprecated: Boolean(deprecated),
    openclaw,
  };
}

export async function list({ name, full }: Operations['list']['args'], options: Options): Promise<Listing> {
  const isExempt = options.minReleaseAgeExclude?.some((pattern) => matchesGlob(name, pattern));
  const before = isExempt ? null : options.before;
  // Only a full listing has dates.
  const accept = full || before ? 'application/json' : 'application/vnd.npm.install-v1+json, */*;q=0.8';
  const reply = await fetch.json(name.replace('/', '%2f'), { ...options, spec: name, headers: { accept } });
  const listed = packument.safeParse(reply).data;
  if (!listed) throw failure('ENOVERSIONS');
  const all = Object.entries(listed.versions).flatMap(([version, entry]) => versionOf(version, entry) ?? []);
  const isTooNew = ({ version }: Version): boolean =>
    Boolean(before && new Date(listed.time[version] ?? 0) > before);
  return {
    name,
    host: new URL(fetch.pickRegistry(name, options)).host,
    tags: listed['dist-tags'],
    versions: all.filter((entry) => !isTooNew(entry)),
    tooNew: all.filter(isTooNew).map(({ version }) => version),
  };
}
