// Where this gateway keeps its approved senders and its exec approvals.
import { join } from 'node:path';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { isFile } from '../../base/files.ts';
import { credentialsFolder } from '../../openclaw/config/variables.ts';
import type { Contents } from '../../openclaw/database/contract.ts';
import type { Given } from '../given.ts';
import { approvalsIn, askForApprovals, type Approvals } from './approvals.ts';
import { readJson, senderFilesIn } from './sender-files.ts';
import { SourceAway } from './source.ts';

export interface Whereabouts {
  credentials(): string;
  /** An older release's exec approvals. Those with no database ignore OPENCLAW_STATE_DIR for this one file. */
  approvalsFile(): string;
  /** Whether its state is out of our sight: it is on another computer, or in a container behind a local port. */
  isElsewhere(): boolean;
  /** Whether it is a release that keeps these in files. */
  usesFiles(): boolean;
  /** What its database holds. Whatever is missing from that is in files. */
  contents(): Promise<Contents | 'elsewhere'>;
  approvals(): Promise<Approvals | undefined>;
}

export const away = (): SourceAway =>
  new SourceAway(
    'gateway',
    t('The gateway is not connected, so this list may be incomplete or out of date.'),
  );

export function whereaboutsOf({
  env,
  profile,
  config,
  database,
  openclaw,
  gateway: { link },
}: Given): Whereabouts {
  const credentials = (): string => credentialsFolder(env, profile, config.value());
  let hasIdleTables = false;
  const approvalsFile = (): string =>
    join(hasIdleTables ? profile.stateDir : join(profile.home, '.openclaw'), 'exec-approvals.json');
  const isConnected = (): boolean => link.state.get().phase === 'connected';
  const isElsewhere = (): boolean => !database || (link.has('channels.pairing.list') && !database.isInUse());
  let usesFiles = false;

  /** 2026.6 and 2026.7 make the tables, and go on using the files. */
  function areTablesIdle({ senders, approvals }: Contents): boolean {
    if (senders?.length !== 0 || JSON.stringify(approvals) !== '{}') return false;
    if (isConnected()) return database!.isInUse() && !link.has('channels.pairing.list');
    const install = openclaw.state.get();
    return /^2026\.[67]\./.test((install && 'entry' in install && install.version) || '');
  }

  async function find(): Promise<Contents | 'elsewhere'> {
    // One that cannot be read is a problem whoever it belongs to.
    const stored = await database?.read();
    if (isElsewhere()) return 'elsewhere';
    hasIdleTables = stored !== undefined && areTablesIdle(stored);
    if (hasIdleTables) return {};
    // A database that the running gateway does not have open is left over from another release.
    if (isConnected()) return (database?.isInUse() && stored) || {};
    if (stored ?? (isFile(approvalsFile()) || senderFilesIn(credentials()).length)) return stored ?? {};
    throw away();
  }

  async function contents(): Promise<Contents | 'elsewhere'> {
    const found = await find();
    usesFiles = found !== 'elsewhere' && (!found.senders || found.approvals === undefined);
    return found;
  }

  return {
    credentials,
    approvalsFile,
    isElsewhere,
    usesFiles: () => usesFiles,
    contents,
    async approvals() {
      const found = await contents();
      if (found === 'elsewhere') {
        if (!isConnected()) throw away();
        return link.has('exec.approvals.get') ? askForApprovals(link) : undefined;
      }
      if (found.approvals !== undefined) return approvalsIn(found.approvals, 'deny');
      return approvalsIn(readJson(approvalsFile(), z.unknown()) ?? {}, hasIdleTables ? 'deny' : 'full');
    },
  };
}
