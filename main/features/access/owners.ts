// Makes a sender command owner, from whichever page or request, and lets owners approve in their chat.
import { SUBJECTS, type MakeOwner } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { OWNERS, approvalGap } from '../../openclaw/config/approvers.ts';
import type { Clicks } from './clicks.ts';
import { listAt } from './config-edits.ts';
import type { ChangeConfig } from './config-grants.ts';
import type { GrantTracker } from './tracker.ts';

export interface Owners {
  add: MakeOwner;
  turnOnApprovals(turn: Turn, channel: string, accountId?: string): Promise<string | void>;
}

/**
 * The config is written here, never by the gateway at our request. That would restart the chat channels within the
 * request, and their runs could then ask nothing once our connection had closed.
 */
export function createOwners(
  change: NonNullable<ChangeConfig>,
  clicks: Clicks,
  tracker: GrantTracker,
  readBack: () => Promise<void>,
): Owners {
  return {
    async add(turn, entry, click) {
      const subject = SUBJECTS.owner(entry);
      const isOwner = (): boolean => tracker.all().some(({ grant }) => grant.subjects?.includes(subject));
      await readBack();
      if (isOwner()) return undefined;
      tracker.takeOverList(OWNERS.join('.'));
      const note = await clicks.during([{ subject }], click, () =>
        change(turn, (config) => [[OWNERS, [...listAt(config, OWNERS), entry]]]),
      );
      await readBack();
      if (!isOwner())
        throw new Error(t('The config still does not list them as a command owner. Try again.'));
      return note;
    },
    async turnOnApprovals(turn, channel, accountId) {
      const note = await change(turn, (config) => {
        const gap = approvalGap(config, channel, accountId);
        return gap?.cause === 'off' ? [[gap.setting, 'auto']] : [];
      });
      await readBack();
      return note;
    },
  };
}
