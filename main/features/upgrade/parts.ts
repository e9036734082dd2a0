// What the files of this feature work with.
import type { Watched } from '../../../common/observable.ts';
import type { AccountState } from '../../../common/wording/channels.ts';
import type { PlannedChange, Spares, Standing } from '../../../common/wording/upgrade.ts';
import type { Tree } from '../../base/json.ts';
import type { RunOptions } from '../../base/run.ts';
import type { Given } from '../given.ts';
import type { UpgradeRecord } from './record.ts';

export interface UpgradeNeeds {
  drift: {
    state: Watched<{ state: string; revision: string }>;
    hold(reason: string | undefined): void;
    accept(revision: string): Promise<void>;
    preview(before: Tree, after: Tree): PlannedChange[];
    rehearse(migrate: (copy: Tree) => Promise<[Tree, Tree]>): Promise<PlannedChange[]>;
    attribute(migrated: { revision: string; version: string } | undefined): void;
  };
  access: {
    standing(): Promise<{ grants: Standing[]; isWhole: boolean }>;
    hold(): void;
    release(isOtherRelease: boolean): void;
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
        misfit: string | null;
      }[];
    };
    /** What a plugin's installer last said, while it runs. */
    installing: string | null;
  }>;
  /** Asks the gateway now, which brings `channels` up to date. */
  channelFaults(): Promise<string[]>;
  sparesFor(host: string): Promise<Spares>;
  glovesPlaces(): string[];
  isMovingSecrets(): boolean;
  isEverythingStopped(): boolean;
}

export interface UpgradeParts extends Given, UpgradeNeeds {
  record: UpgradeRecord;
}

/** One piece of long work. */
export interface Task extends Required<Pick<RunOptions, 'signal' | 'onSpawn'>> {
  report(progress: string): void;
}
