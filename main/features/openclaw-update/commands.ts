import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import type { Plan } from '../../../common/wording/upgrade.ts';
import { command, nameArg, noArgs } from '../../base/commands.ts';
import { desktopCommand } from '../declare.ts';
import { ROUTE, type UpgradeParts } from './parts.ts';
import { planUpdate } from './plan.ts';
import { planUndo } from './undo-plan.ts';
import { planning, switching, type Upgrade } from './upgrade.ts';

export type UpgradeCommands = ReturnType<typeof upgradeCommands>;

export function upgradeCommands(parts: UpgradeParts, upgrade: Upgrade) {
  const { host, record, alerts, openclaw } = parts;
  return {
    /** It installs the release and runs it on a copy, so it is a decision too. */
    planUpgrade: command({
      args: z.strictObject({ to: z.string().max(200).optional() }),
      callers: 'deciders',
      writes: planning,
      run({ to }, origin, turn): Promise<Plan | string> {
        if (origin === 'menu' || origin === 'notification') host.desktop?.openWindow(ROUTE);
        return upgrade.plan(turn, (task) => planUpdate(parts, task, to));
      },
      announce: () => false,
    }),
    planUndoUpgrade: command({
      args: noArgs,
      callers: 'deciders',
      writes: planning,
      run: (_args, _origin, turn) => upgrade.plan(turn, (task) => planUndo(parts, task)),
      announce: () => false,
    }),
    carryOutUpgrade: command({
      args: z.strictObject({ plan: nameArg }),
      callers: 'deciders',
      writes: switching,
      async run({ plan }, origin, turn): Promise<string[]> {
        const lines = await upgrade.carryOut(turn, plan);
        if (origin !== 'cli') alerts.raise(lines[0]!, lines.slice(1).join('\n'), 'status');
        return lines;
      },
      announce: (_args, [outcome]) => ({
        title: t('OpenClaw’s version was changed from the command line'),
        body: outcome!,
      }),
    }),
    cancelUpgrade: command({ args: noArgs, callers: 'deciders', run: upgrade.cancel, announce: () => false }),
    forgetEarlierRelease: desktopCommand({
      writes: planning,
      run: (_args, _origin, turn) => upgrade.forgetEarlier(turn),
    }),
    dismissUpgradeFailure: desktopCommand({ run: () => record.update({ failure: null }) }),
    findOpenClaw: desktopCommand({ run: async () => void (await openclaw.find(true)) }),
  };
}
