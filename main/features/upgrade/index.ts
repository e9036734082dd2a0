// Updates OpenClaw itself, checks the result, and goes back: by itself if that fails, or later on request.
import { t } from '../../../common/i18n.ts';
import { observable } from '../../../common/observable.ts';
import { combine } from '../../base/combine.ts';
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { upgradeCommands, type UpgradeCommands } from './commands.ts';
import { heldReason } from './hold.ts';
import { followNews } from './news.ts';
import { installCommand, whyNotOurGateway, whyNotOurInstall } from './owner.ts';
import type { UpgradeNeeds, UpgradeParts } from './parts.ts';
import { upgradeProblems, type UpgradeFacts } from './problems.ts';
import { openRecord } from './record.ts';
import { isPrivate } from './store.ts';
import { createUpgrade, type Upgrade } from './upgrade.ts';

export interface UpgradeState extends UpgradeFacts {
  /** The release that Undo update goes back to. */
  earlier: { version: string; at: number; bytes: number } | null;
  /** Downloaded, and not in use. */
  staged: { version: string; bytes: number } | null;
}

export interface UpgradeShared {
  whyReserved(): string | undefined;
  aboutToRun: Upgrade['aboutToRun'];
  isSwitchingRelease(): boolean;
}

function terminalOf(parts: UpgradeParts): UpgradeFacts['terminal'] {
  const install = parts.openclaw.state.get();
  if (!install || 'missing' in install || !install.version) return null;
  const { entry, version: found } = install.inPlaceOf ?? {};
  if (!entry || !found || found === install.version || isPrivate(parts, entry)) return null;
  return { found, version: install.version, command: installCommand(entry, install.version) };
}

export function upgradeFeature(
  given: Given,
  needs: UpgradeNeeds,
): Feature<{ upgrade: UpgradeState }, UpgradeCommands> & Sharing<UpgradeShared> {
  const { openclaw, services, settings, config, gateway } = given;
  const record = openRecord(given);
  const parts = { ...given, ...needs, record };
  const upgrade = createUpgrade(parts);
  // A gateway that is running already gives nobody else cause to look.
  if (!('target' in gateway)) void openclaw.find();
  const news = followNews(given);

  const attribute = (): void => needs.drift.attribute(record.get().earlier?.migrated);
  record.watch(attribute);
  attribute();

  // These read the disk, so they are not worked out for each snapshot.
  const standing = observable<Pick<UpgradeFacts, 'refusal' | 'terminal'>>({ refusal: null, terminal: null });
  function look(): void {
    const install = openclaw.state.get();
    const ofInstall = install && 'entry' in install ? whyNotOurInstall(parts, install) : undefined;
    standing.set({ refusal: whyNotOurGateway(parts) ?? ofInstall ?? null, terminal: terminalOf(parts) });
  }
  for (const source of [openclaw.state, services.state, settings, config]) source.watch(look);
  look();

  const state = combine(
    { activity: upgrade.activity, held: upgrade.held, available: news.available, record, standing },
    ({ activity, held, available, record: { failure, earlier, staged }, standing: now }): UpgradeState => ({
      ...activity,
      ...now,
      isSwitching: held !== null,
      available,
      failure,
      earlier: earlier && { version: earlier.version, at: earlier.at, bytes: earlier.bytes },
      staged: staged && { version: staged.version, bytes: staged.bytes },
    }),
  );

  return {
    state: { upgrade: state },
    commands: upgradeCommands(parts, upgrade),
    problems: () => upgradeProblems(state.get()),
    async stop() {
      news.stop();
      await upgrade.stop();
    },
    shared: {
      whyReserved() {
        if (record.problem)
          return t('Clawtray cannot tell which release of OpenClaw the state belongs to. {problem}', {
            problem: record.problem,
          });
        return upgrade.held.get() === 'files' ? heldReason() : undefined;
      },
      aboutToRun: upgrade.aboutToRun,
      isSwitchingRelease: () => upgrade.held.get() !== null,
    },
  };
}
