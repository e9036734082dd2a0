// An installed channel plugin as it is shown, with what the registry last said of it.
import { knownChannel } from '../../../../common/channel-catalog.ts';
import { nameOf } from '../../../../common/text.ts';
import { compareReleases } from '../../../openclaw/release.ts';
import type { Channel } from '../health.ts';
import { unmetNeed } from './fit.ts';
import type { Source } from './installed.ts';
import { incompatibilityOf, type PluginStatus } from './inventory.ts';
import type { ReleaseChoice } from './registry.ts';

export interface Check extends ReleaseChoice {
  at: number;
  problem: string | null;
}

export interface PluginRow {
  id: string;
  label: string;
  channels: string[];
  version: string | null;
  source: Source;
  /** Its name on npm. */
  package: string | null;
  pinned: boolean;
  isOn: boolean;
  /** Why it does not work with this OpenClaw. */
  incompatibility: string | null;
  /** Whether the gateway has said that it did not load. */
  failedToLoad: boolean;
  checkedAt: number | null;
  checkProblem: string | null;
  /** The release to move to. It is an older one only where the installed one is too new for this OpenClaw. */
  offer: string | null;
  /** A later release, which needs another OpenClaw. */
  withheld: ReleaseChoice['withheld'];
}

export function rowOf(
  plugin: PluginStatus,
  host: string | undefined,
  all: Channel[],
  check?: Check,
): PluginRow {
  const { id, version = '', source, npm, isOn } = plugin;
  const [channel = id] = plugin.channels;
  const incompatibility = incompatibilityOf(plugin, host, all);
  const isLater = (other: string): boolean => compareReleases(other, version) > 0;
  const isTooNew = Boolean(incompatibility && host && unmetNeed(plugin.needs, host));
  const { best, withheld } = check ?? {};
  return {
    id,
    label: knownChannel(channel)?.label ?? all.find((other) => other.id === channel)?.label ?? nameOf(id),
    channels: plugin.channels,
    version: nameOf(version) || null,
    source,
    package: npm?.name ?? null,
    pinned: npm?.tag === null,
    isOn,
    incompatibility,
    failedToLoad: plugin.error !== undefined,
    checkedAt: check?.at ?? null,
    checkProblem: check?.problem ?? null,
    offer: best && best !== version && (isLater(best) || isTooNew) ? best : null,
    withheld:
      withheld && isLater(withheld.version)
        ? { version: nameOf(withheld.version), needs: nameOf(withheld.needs) }
        : null,
  };
}
