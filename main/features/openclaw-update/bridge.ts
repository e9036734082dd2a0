// A release stops migrating what is very old, and its Doctor then names an earlier one to go through.
import { join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import { linkTarget, writeAtomic } from '../../base/files.ts';
import { NeedsBridge } from '../../openclaw/cli/doctor.ts';
import { compareReleases, isRelease } from '../../openclaw/release.ts';
import { filesOf, footprintOf } from './footprint.ts';
import { wayFrom } from './own-state.ts';
import type { UpgradeParts } from './parts.ts';

/** Stores that OpenClaw has since moved into its database. Which of them it refuses is for its Doctor to say. */
const OLD_STORES = [
  /^(cron\/jobs(-state)?|plugins\/installs|credentials\/oauth|sandbox\/(containers|browsers))\.json$/,
  /^(settings\/voicewake(-routing)?|bindings\/current-conversations|acp\/event-ledger|subagents\/runs)\.json$/,
  /^(tasks\/runs|flows\/registry|plugin-state\/state)\.sqlite$/,
  /^(cron\/runs|credentials\/auth-profiles|(session-)?delivery-queue|telegram|imessage)\/[^/]+\.jsonl?$/,
];

/**
 * Makes an empty file in `folder` for each old store in the state, and says whether there was any. Doctor refuses them
 * by name. Copies would lead it to the real plugins and logins that they tell of.
 */
export async function mimicOldStores(parts: UpgradeParts, folder: string): Promise<boolean> {
  const stateDir = linkTarget(parts.profile.stateDir);
  const ways = (await filesOf(footprintOf(parts)))
    .map(({ path }) => wayFrom(stateDir, path))
    .filter((way) => OLD_STORES.some((pattern) => pattern.test(way)));
  for (const way of ways) writeAtomic(join(folder, way), '');
  return ways.length > 0;
}

/** Gives that refusal its next step. Any other error stays as it is. */
export function withBridgeAdvice({ redactor }: UpgradeParts, error: unknown, current: string): unknown {
  if (!(error instanceof NeedsBridge)) return error;
  const { version, words } = error.bridge;
  const advice =
    isRelease(version) && compareReleases(version, current) > 0
      ? t(
          'That version cannot migrate your data directly. Run “clawtray update --to {version}” first, then update again.',
          { version },
        )
      : t(
          'That version cannot migrate your data directly. Run “clawtray stop gateway” and “openclaw doctor --fix”, or move away the files named below. Then update again.',
        );
  return new Error(
    `${advice} ${t('OpenClaw’s Doctor says: {words}', { words: redactor.safeLine(words, 500) })}`,
  );
}
