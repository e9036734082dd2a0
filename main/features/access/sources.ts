// Every source of grants, and how each is read.
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import type { AccessKind } from '../../../common/wording/access.ts';
import { get, type Json } from '../../base/json.ts';
import { canReadConfig } from '../../openclaw/api/config.ts';
import { canListDevices } from '../../openclaw/api/devices.ts';
import { canGetExecApprovals, canListStandingGrants } from '../../openclaw/api/exec-approvals.ts';
import { canListJobs } from '../../openclaw/api/jobs.ts';
import { keepListed } from '../../openclaw/api/lists.ts';
import { canListNodes } from '../../openclaw/api/nodes.ts';
import { hasConnectedApps } from '../../openclaw/api/outside-access.ts';
import { canListSessions } from '../../openclaw/api/sessions.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { createResource, derive, type Resource } from '../../runtime/resource.ts';
import { allowedIn, readStandingGrants } from './allowed-commands.ts';
import type { AskFirst } from './ask-first.ts';
import type { Clicks } from './clicks.ts';
import { grantsInConfig } from './config-grants.ts';
import type { ConfigSource } from './config-source.ts';
import type { Conversations } from './conversations.ts';
import { deviceGrants, nodeGrants } from './devices.ts';
import type { Grant } from './grant.ts';
import type { AccessDeps } from './index.ts';
import { jobGrants } from './jobs.ts';
import { readConnectedApps, readOpenClawId } from './outside.ts';
import { plainWith } from './plain.ts';
import { policyGrants } from './policy-grants.ts';
import { selfChangeGrants } from './self-change.ts';
import { approvedGrants, personOf, unlistedSenders } from './senders.ts';
import type { GrantStores } from './stores.ts';
import { placeholder } from './unknown.ts';
import { weChatFiles, weChatSenders } from './wechat.ts';

export interface SourceParts {
  where: GrantStores;
  settings: ConfigSource;
  clicks: Clicks;
  askFirst: AskFirst;
  conversations: Conversations;
}

/** Nothing if the source does not apply to this gateway. */
type Listing = Grant[] | undefined;

export interface Source {
  grants: Resource<Listing>;
  /** Whether it is the gateway that is asked. */
  isAsked(): boolean;
}

export type SourceName = keyof ReturnType<typeof sourcesOf>;

/** For what an event or a file announces. */
const SAFETY_MS = 5 * 60_000;
/** For a list that may run to megabytes. */
const LONG_LIST_MS = 60 * 60_000;
/** For what is out of our sight, and has an event for most changes. */
const RESYNC_MS = 30_000;
/** For what is out of our sight and has no event. */
const POLL_MS = 1300;

export function sourcesOf(
  deps: AccessDeps,
  { where, settings, clicks, askFirst, conversations }: SourceParts,
) {
  const { gateway, database, profile, redactor, lists } = deps;
  const { link } = gateway;
  const plain = plainWith(redactor.redact);
  const slowly = (): number => (isConnected(link) && where.isElsewhere() ? RESYNC_MS : SAFETY_MS);

  /** That the config cannot be read is its own source's to say. */
  const configOrNone = (): Promise<Json> => settings.value().catch(() => ({}));

  const local = (
    read: () => Promise<Listing> | Listing,
    isAsked = () => false,
    everyMs = slowly,
  ): Source => ({
    grants: createResource({ read, everyMs }),
    isAsked,
  });
  /** A gateway that does not have the list gets a row that says so, from `unlisted`. */
  const asked = (grants: Source['grants']): Source => ({ grants, isAsked: () => true });

  /** Nothing tells of a change to these. */
  function polled(read: () => Promise<Listing>): Source {
    const grants: Source['grants'] = keepListed(link, {
      read,
      everyMs: () => (grants.value() ? RESYNC_MS : SAFETY_MS),
    });
    return asked(grants);
  }

  function shared<T>(list: Resource<T>, grantsOf: (listing: T) => Promise<Grant[]> | Grant[]): Source {
    list.onRead(() => list.hint(slowly()));
    return asked(derive(list, grantsOf));
  }

  async function readSenders(): Promise<Listing> {
    const rows = await where.senders();
    if (!Array.isArray(rows)) return undefined;
    const approved = rows.map((row) => ({
      ...row,
      senderId: row.entry,
      seenBy: row.updatedAt ?? undefined,
      remove: (turn: Turn) => database!.removeSender(turn, row),
    }));
    return approvedGrants(approved, clicks);
  }

  async function readUnlistedSenders(): Promise<Listing> {
    // Why they cannot be read at all is the other source's to say.
    const why = await where.senders().catch(() => []);
    return Array.isArray(why) ? undefined : unlistedSenders(why, clicks);
  }

  function readUnlisted(): Listing {
    if (!isConnected(link)) return undefined;
    const why = t('This version of OpenClaw gives Clawtray no way to list them.');
    const rows: Grant[] = [];
    const add = (kind: AccessKind, key: string, title: string): void =>
      void rows.push(placeholder(kind, key, title, why));
    if (!canListDevices(link)) add('device', 'devices', t('Paired devices cannot be listed'));
    if (!canListNodes(link)) add('node', 'nodes', t('Nodes cannot be listed'));
    if (!canListJobs(link)) add('job', 'jobs', t('Scheduled jobs cannot be listed'));
    if (!canListStandingGrants(link))
      add('command', 'standing', t('Commands that jobs may always run cannot be listed'));
    if (!canListSessions(link))
      add('policy', 'conversations', t('Conversations that have their own permission mode cannot be listed'));
    if (where.asksForApprovals() && !canGetExecApprovals(link))
      add('policy', 'approvals', t('The command policy cannot be read'));
    if (!database && !canReadConfig(link))
      add('sender', 'config', t('Senders and owners in the config cannot be listed'));
    return rows;
  }

  function readConfig(): Promise<Grant[]> {
    settings.forget();
    const names = new Map(clicks.people().map((one) => [personOf(one.channel, one.senderId), one.name]));
    return settings.grants((value) => [
      ...grantsInConfig(value, settings.change, names, plain),
      ...selfChangeGrants(value, settings.change, plain),
    ]);
  }

  /** One source, so that a gateway elsewhere is asked once for both. */
  async function readApprovals(): Promise<Listing> {
    const approvals = await where.approvals();
    if (!approvals) return undefined;
    const policies = await settings.grants((value) => policyGrants(value, approvals, askFirst));
    return [...policies, ...allowedIn(link, approvals, await configOrNone(), plain)];
  }

  // The record knows them by these names, so none is ever renamed.
  return {
    senders: local(readSenders),
    'senders-elsewhere': local(readUnlistedSenders),
    wechat: local(() => database && weChatSenders(weChatFiles(profile.stateDir, where.credentials()))),
    config: local(readConfig, () => !database),
    approvals: local(readApprovals, where.asksForApprovals, () =>
      isConnected(link) && where.asksForApprovals() ? POLL_MS : SAFETY_MS,
    ),
    conversations: asked(keepListed(link, { read: conversations.read, everyMs: () => LONG_LIST_MS })),
    standing: asked(
      keepListed(link, {
        read: async () => readStandingGrants(link, await configOrNone(), plain),
        everyMs: slowly,
      }),
    ),
    devices: shared(lists.devices, (listing) => deviceGrants(link, listing, plain)),
    nodes: shared(lists.nodes, (listing) => nodeGrants(link, listing, plain)),
    jobs: shared(lists.jobs, async (jobs) => jobGrants(link, jobs, await configOrNone(), plain)),
    'openclaw-id': polled(() => readOpenClawId(link, plain)),
    apps: polled(async () => {
      const config = await configOrNone();
      const isOn = hasConnectedApps(link) || get(config, 'plugins.entries.mcp-relay') !== undefined;
      return isOn ? readConnectedApps(link, plain) : undefined;
    }),
    unlisted: local(readUnlisted),
  };
}
