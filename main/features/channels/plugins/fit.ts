// Whether a release of a plugin accepts an OpenClaw, by the two rules that OpenClaw's loader applies.
import prerelease from 'semver/functions/prerelease.js';
import satisfies from 'semver/functions/satisfies.js';
import valid from 'semver/functions/valid.js';
import { CORRECTION, compareReleases } from '../../../openclaw/release.ts';

/** From the `openclaw` block of its package.json. */
export interface Needs {
  minHostVersion?: string;
  pluginApi?: string;
}

const PREVIEW = /^(\d{4}\.\d+\.\d+)-(?:alpha|beta|rc)\.\d+$/i;

function hasApi(host: string, comparator: string): boolean {
  const [, operator = '', target = ''] = /^([<>]=?|[=^~])?(.*)$/.exec(comparator)!;
  const isPartial = /^v?\d+\.\d+$/.test(target);
  // A beta has the API of its release, unless the plugin itself names a beta.
  const api = CORRECTION.exec(host)?.[1] ?? (prerelease(target) ? host : (PREVIEW.exec(host)?.[1] ?? host));
  const range = isPartial ? `${operator || '>='}${target}.0` : comparator;
  return target !== '' && !target.includes('||') && satisfies(api, range, { includePrerelease: true });
}

/** The range of OpenClaw releases that it asks for, if `host` is not among them. */
export function unmetNeed({ minHostVersion, pluginApi }: Needs, host: string): string | undefined {
  if (!valid(host)) return undefined;
  if (minHostVersion && compareReleases(host, minHostVersion.trim().replace(/^>=/, '')) < 0)
    return minHostVersion;
  const comparators = pluginApi?.match(/\S+/g) ?? [];
  return comparators.every((comparator) => hasApi(host, comparator)) ? undefined : pluginApi;
}

/** Whether an error comes of a plugin using a part of OpenClaw that this release lacks, which no range declares. */
export const isMismatch = (error: string): boolean =>
  /requires OpenClaw|requires plugin API/.test(error) ||
  (/plugin-sdk/.test(error) &&
    /not defined by|not exported|Cannot find|does not provide an export/.test(error));
