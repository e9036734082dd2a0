// What the npm registry has of a plugin: the release to move to, and what that one declares.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import valid from 'semver/functions/valid.js';
import { t } from '../../../../common/i18n.ts';
import type { OpenClaw } from '../../../openclaw/command.ts';
import { listPackage, unpack, type RegistryJob } from '../../../openclaw/npm/client.ts';
import type { Listing, Version } from '../../../openclaw/npm/contract.ts';
import { compareReleases, isStable } from '../../../openclaw/release.ts';
import { unmetNeed } from './fit.ts';
import { MANIFESTS, contentsAt, needsFields, type Contents } from './manifest.ts';

export interface ReleaseChoice {
  /** The newest release that accepts the host, if any does. */
  best: string | undefined;
  /** The newest of all, if that one does not. */
  withheld: { version: string; needs: string } | null;
}

export interface Registry {
  choose(name: string, tag: string, host: string): Promise<ReleaseChoice>;
  /** Downloads a release, named as `name@version` or by a tag, and reads its manifest. None of its code runs. */
  preview(spec: string): Promise<Contents>;
  stop(): void;
}

function taggedIn({ tags }: Listing, tag: string): string {
  const version = Object.hasOwn(tags, tag) && valid(tags[tag]);
  if (!version) throw new Error(t('The registry has no version with the tag “{tag}”.', { tag }));
  return version;
}

/** As OpenClaw's installer chooses: what the tag names, or else the newest stable release below that. */
export function chooseRelease(listing: Listing, tag: string, host: string): ReleaseChoice {
  const version = taggedIn(listing, tag);
  const needsOf = ({ openclaw }: Version): string | undefined => unmetNeed(needsFields.parse(openclaw), host);
  const tagged = listing.versions.find((other) => other.version === version);
  const needs = tagged && needsOf(tagged);
  if (tagged && !needs && (tag !== 'latest' || isStable(version))) return { best: version, withheld: null };
  const fitting = listing.versions
    .filter(
      (older) => compareReleases(older.version, version) < 0 && isStable(older.version) && !needsOf(older),
    )
    .map((older) => older.version);
  return { best: fitting.toSorted(compareReleases).at(-1), withheld: needs ? { version, needs } : null };
}

export function npmRegistry(openclaw: OpenClaw, bundles: string): Registry {
  const stopped = new AbortController();
  /** With OpenClaw's own variables, so that this is the registry that it installs from. */
  const newJob = async (): Promise<RegistryJob> => ({
    bundles,
    env: await openclaw.environment(),
    signal: stopped.signal,
  });

  async function preview(spec: string): Promise<Contents> {
    const [, name = spec, selector = 'latest'] = /^(.+)@(.+)$/.exec(spec) ?? [];
    const job = await newJob();
    const listing = await listPackage(job, name);
    const folder = await mkdtemp(join(tmpdir(), 'clawtray-plugin-'));
    try {
      await unpack(job, listing, valid(selector) ?? taggedIn(listing, selector), folder, MANIFESTS);
      const contents = contentsAt(folder);
      if (!contents) throw new Error(t('{name} has no readable plugin manifest.', { name: spec }));
      return contents;
    } finally {
      await rm(folder, { recursive: true, force: true, maxRetries: 5 });
    }
  }

  return {
    choose: async (name, tag, host) =>
      chooseRelease(await listPackage(await newJob(), name, { full: true }), tag, host),
    preview,
    stop: () => stopped.abort(),
  };
}
