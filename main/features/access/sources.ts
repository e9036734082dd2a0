// Every source of grants, and how each is read.
import { t } from '../../../common/i18n.ts';
import type { AccessKind } from '../../../common/wording/access.ts';
import { get } from '../../base/json.ts';
import { canReadConfig } from '../../openclaw/api/config.ts';
import { canListDevices } from '../../openclaw/api/devices.ts';
import { failureOf, ifOffered } from '../../openclaw/api/errors.ts';
import { canGetExecApprovals, canListStandingGrants } from '../../openclaw/api/exec-approvals.ts';
import { canListJobs } from '../../openclaw/api/jobs.ts';
import { canListNodes } from '../../openclaw/api/nodes.ts';
import { hasConnectedApps } from '../../openclaw/api/outside-access.ts';
import { canListSessions } from '../../openclaw/api/sessions.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import type { Given } from '../given.ts';
import { allowedIn, readStandingGrants } from './allowed-commands.ts';
import type { AskFirst } from './ask-first.ts';
import type { Clicks } from './clicks.ts';
import { grantsInConfig } from './config-grants.ts';
import type { ConfigSource } from './config-source.ts';
import type { Conversations } from './conversations.ts';
import { readDevices, readNodes } from './devices.ts';
import type { Grant } from './grant.ts';
import { jobReader } from './jobs.ts';
import { readConnectedApps, readOpenClawId } from './outside.ts';
import { plainWith } from './plain.ts';
import { policyGrants } from './policy-grants.ts';
import { selfChangeGrants } from './self-change.ts';
import { approvedGrants, personOf, unlistedSenders } from './senders.ts';
import type { Source } from './source.ts';
import { placeholder } from './unknown.ts';
import { weChatFiles, weChatSenders } from './wechat.ts';
import { away, type Whereabouts } from './whereabouts.ts';

export interface SourceParts {
  where: Whereabouts;
  settings: ConfigSource;
  clicks: Clicks;
  askFirst: AskFirst;
  conversations: Conversations;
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

export function sourcesOf(given: Given, { where, settings, clicks, askFirst, conversations }: SourceParts) {
  const { gateway, database, profile, redactor } = given;
  const { link } = gateway;
  const plain = plainWith(redactor.redact);
  const never = (): boolean => false;
  const slowly = (): number => (isConnected(link) && where.isElsewhere() ? RESYNC_MS : SAFETY_MS);

  /** A gateway that does not have the list gets a row that says so, from `unlisted`. */
  const asked = (list: () => Promise<Grant[] | undefined>): Omit<Source, 'name'> => ({
    isAsked: () => true,
    everyMs: slowly,
    async read() {
      try {
        if (isConnected(link)) return await ifOffered(list());
      } catch (error) {
        if (isConnected(link)) throw new Error(failureOf(error), { cause: error });
      }
      throw away();
    },
  });

  /** Nothing tells of a change to these. */
  function polled(list: () => Promise<Grant[] | undefined>): Omit<Source, 'name'> {
    let isInUse = false;
    const source = asked(async () => {
      const grants = await ifOffered(list());
      isInUse = grants !== undefined;
      return grants;
    });
    return { ...source, everyMs: () => (isInUse ? RESYNC_MS : SAFETY_MS) };
  }

  async function readSenders(): Promise<Grant[] | undefined> {
    const rows = await where.senders();
    if (!Array.isArray(rows)) return undefined;
    const approved = rows.map((row) => ({
      ...row,
      senderId: row.entry,
      seenBy: row.updatedAt ?? undefined,
      remove: () => database!.removeSender(row),
    }));
    return approvedGrants(approved, clicks);
  }

  async function readUnlistedSenders(): Promise<Grant[] | undefined> {
    // Why they cannot be read at all is the other source's to say.
    const why = await where.senders().catch(() => []);
    return Array.isArray(why) ? undefined : unlistedSenders(why, clicks);
  }

  function readUnlisted(): Grant[] | undefined {
    if (!isConnected(link)) return undefined;
    const lists: [boolean, AccessKind, string, string][] = [
      [canListDevices(link), 'device', 'devices', t('Paired devices cannot be listed')],
      [canListNodes(link), 'node', 'nodes', t('Nodes cannot be listed')],
      [canListJobs(link), 'job', 'jobs', t('Scheduled jobs cannot be listed')],
      [canListStandingGrants(link), 'command', 'standing', t('The standing grants of jobs cannot be listed')],
      [
        canListSessions(link),
        'policy',
        'conversations',
        t('Conversations with a permission mode of their own cannot be listed'),
      ],
      [
        !where.asksForApprovals() || canGetExecApprovals(link),
        'policy',
        'approvals',
        t('The command policy cannot be read'),
      ],
      [
        Boolean(database) || canReadConfig(link),
        'sender',
        'config',
        t('Senders and owners in the config cannot be listed'),
      ],
    ];
    const why = t('This release of OpenClaw does not offer the method that Clawtray asks with.');
    return lists.flatMap(([isListed, kind, key, title]) =>
      isListed ? [] : placeholder(kind, key, title, why),
    );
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
  async function readApprovals(): Promise<Grant[] | undefined> {
    const approvals = await where.approvals();
    if (!approvals) return undefined;
    const policies = await settings.grants((value) => policyGrants(value, approvals, askFirst));
    return [...policies, ...allowedIn(link, approvals, plain)];
  }

  return {
    senders: { read: readSenders, isAsked: never, everyMs: slowly },
    'senders-elsewhere': { read: readUnlistedSenders, isAsked: never, everyMs: slowly },
    wechat: {
      read: () => database && weChatSenders(weChatFiles(profile.stateDir, where.credentials())),
      isAsked: never,
      everyMs: slowly,
    },
    config: { read: readConfig, isAsked: () => !database, everyMs: slowly },
    approvals: {
      read: readApprovals,
      isAsked: where.asksForApprovals,
      everyMs: () => (isConnected(link) && where.asksForApprovals() ? POLL_MS : SAFETY_MS),
    },
    conversations: { ...asked(conversations.read), everyMs: () => LONG_LIST_MS },
    standing: asked(() => readStandingGrants(link, plain)),
    devices: asked(() => readDevices(link, plain)),
    nodes: asked(() => readNodes(link, plain)),
    jobs: asked(jobReader(link, settings.value, plain)),
    'openclaw-id': polled(() => readOpenClawId(link, plain)),
    apps: polled(async () => {
      const config = await settings.value().catch(() => null);
      const isOn = hasConnectedApps(link) || get(config, 'plugins.entries.mcp-relay') !== undefined;
      return isOn ? readConnectedApps(link, plain) : undefined;
    }),
    unlisted: { read: readUnlisted, isAsked: never, everyMs: slowly },
  } satisfies Record<string, Omit<Source, 'name'>>;
}
