// Updates OpenClaw itself, checks the result, and goes back: by itself if that fails, or later on request.
import { t } from '../../../common/i18n.ts';
import { observable, watchPart } from '../../../common/observable.ts';
import { combine } from '../../base/combine.ts';
import type { Feature } from '../feature.ts';
import { upgradeCommands, type UpgradeCommands } from './commands.ts';
import { updatingReason } from './hold.ts';
import { followNews } from './news.ts';
import { installCommand, whyNotOurGateway, whyNotOurInstall } from './owner.ts';
import type { UpgradeDeps, UpgradeParts } from './parts.ts';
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

export interface UpgradeFeature extends Feature<{ upgrade: UpgradeState }, UpgradeCommands> {
  /** Why the gateway is not to be started now, if it is not. */
  whyReserved(): string | undefined;
  aboutToRun: Upgrade['aboutToRun'];
}

function terminalOf(parts: UpgradeParts): UpgradeFacts['terminal'] {
  const install = parts.openclaw.state.get();
  if (!install || 'missing' in install || !install.version) return null;
  const { entry, version: found } = install.inPlaceOf ?? {};
  if (!entry || !found || found === install.version || isPrivate(parts, entry)) return null;
  return { found, version: install.version, command: installCommand(entry, install.version) };
}

export function openClawUpdateFeature(deps: UpgradeDeps): UpgradeFeature {
  const { openclaw, services, settings, config, gateway, lock, drift } = deps;
  const record = openRecord(deps);
  const parts = { ...deps, record };
  const upgrade = createUpgrade(parts);
  // Locate the install now: attaching to a running gateway never does.
  if (!('target' in gateway)) void openclaw.find();
  const news = followNews(deps);
  // That a release is the newest holds only until another is out, or in use.
  news.available.watch(upgrade.forgetReply);
  watchPart(
    openclaw.state,
    (install) => install && 'entry' in install && install.version,
    upgrade.forgetReply,
  );

  const attribute = (): void => drift.attribute(record.get().earlier?.migrated);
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
    { activity: upgrade.activity, frozen: lock.frozen, available: news.available, record, standing },
    ({ activity, frozen, available, record: { failure, earlier, staged }, standing: now }): UpgradeState => ({
      ...activity,
      ...now,
      isSwitching: frozen !== null,
      available,
      failure,
      earlier: earlier && { version: earlier.version, at: earlier.at, bytes: earlier.bytes },
      staged: staged && { version: staged.version, bytes: staged.bytes },
    }),
  );

  return {
    state: { upgrade: state },
    commands: upgradeCommands(parts, upgrade),
    problems: () => (upgrade.isStuck() ? [] : upgradeProblems(state.get())),
    async stop() {
      news.stop();
      await upgrade.stop();
    },
    aboutToRun: upgrade.aboutToRun,
    whyReserved() {
      if (record.problem)
        return t('Clawtray cannot tell which version of OpenClaw your data belongs to. {problem}', {
          problem: record.problem,
        });
      return lock.frozen.get()?.mayRun === false ? updatingReason() : undefined;
    },
  };
}
