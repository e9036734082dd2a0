import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import type { Plan } from '../../../common/wording/upgrade.ts';
import { command, nameArg, noArgs } from '../../base/commands.ts';
import type { UpgradeParts } from './parts.ts';
import type { Upgrade } from './upgrade.ts';

export type UpgradeCommands = ReturnType<typeof upgradeCommands>;

export const ROUTE = { page: 'status', focus: 'openclaw' } as const;

export function upgradeCommands({ host, record, alerts, openclaw }: UpgradeParts, upgrade: Upgrade) {
  return {
    /** It installs the release and runs it on a copy, so it is a decision too. */
    planUpgrade: command({
      args: z.strictObject({ to: z.string().max(200).optional() }),
      callers: 'deciders',
      run({ to }, origin): Promise<Plan | string> {
        if (origin === 'menu' || origin === 'notification') host.desktop?.openWindow(ROUTE);
        return upgrade.planUpdate(to);
      },
      announce: () => false,
    }),
    planUndoUpgrade: command({
      args: noArgs,
      callers: 'deciders',
      run: upgrade.planUndo,
      announce: () => false,
    }),
    carryOutUpgrade: command({
      args: z.strictObject({ plan: nameArg }),
      callers: 'deciders',
      async run({ plan }, origin): Promise<string[]> {
        const lines = await upgrade.carryOut(plan);
        if (origin !== 'cli') alerts.raise(lines[0]!, lines.slice(1).join('\n'), 'status');
        return lines;
      },
      announce: (_args, [outcome]) => ({
        title: t('OpenClaw’s release was changed from the command line'),
        body: outcome!,
      }),
    }),
    cancelUpgrade: command({ args: noArgs, callers: 'deciders', run: upgrade.cancel, announce: () => false }),
    recoverUpgrade: command({ args: noArgs, callers: 'desktop', run: upgrade.recover }),
    forgetEarlierRelease: command({ args: noArgs, callers: 'desktop', run: upgrade.forgetEarlier }),
    dismissUpgradeFailure: command({
      args: noArgs,
      callers: 'desktop',
      run: () => record.update({ failure: null }),
    }),
    findOpenClaw: command({
      args: noArgs,
      callers: 'desktop',
      run: async () => void (await openclaw.find(true)),
    }),
  };
}
