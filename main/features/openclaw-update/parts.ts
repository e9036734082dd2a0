// What the files of this feature work with.
import type { Watched } from '../../../common/observable.ts';
import type { AccountState } from '../../../common/wording/channels.ts';
import type { PlannedChange, CompatiblePluginVersions, Standing } from '../../../common/wording/upgrade.ts';
import type { Tree } from '../../base/json.ts';
import type { Task as OperationTask } from '../../runtime/operation.ts';
import type { Deps } from '../feature.ts';
import type { UpgradeRecord } from './record.ts';

export interface UpgradeDeps extends Deps<
  | 'env'
  | 'home'
  | 'host'
  | 'profile'
  | 'profileHome'
  | 'settings'
  | 'keychain'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'openclaw'
  | 'gateway'
  | 'services'
  | 'lock'
  | 'operations'
> {
  drift: {
    state: Watched<{ state: string; revision: string }>;
    accept(revision: string): Promise<void>;
    preview(before: Tree, after: Tree): PlannedChange[];
    rehearse(migrate: (copy: Tree) => Promise<[Tree, Tree]>): Promise<PlannedChange[]>;
    attribute(migrated: { revision: string; version: string } | undefined): void;
  };
  access: {
    standing(): Promise<{ grants: Standing[]; isWhole: boolean }>;
    expectRewordedJobs(): void;
  };
  channels: Watched<{
    channels: {
      id: string;
      label: string;
      accounts: { id: string; state: AccountState; reason?: string | null }[];
    }[];
    problem: string | null;
    plugins: {
      rows: {
        id: string;
        label: string;
        channels: string[];
        version: string | null;
        incompatibility: string | null;
      }[];
    };
  }>;
  /** Asks the gateway now, which brings `channels` up to date. */
  channelFaults(): Promise<string[]>;
  compatiblePluginsFor(host: string): Promise<CompatiblePluginVersions>;
  glovesPlaces(): string[];
  everythingStopped: Watched<boolean>;
}

export interface UpgradeParts extends UpgradeDeps {
  record: UpgradeRecord;
}

/** One piece of long work. */
export interface Task extends OperationTask {
  report(progress: string): void;
}

export const ROUTE = { page: 'status', focus: 'openclaw' } as const;
