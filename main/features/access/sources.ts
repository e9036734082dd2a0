// Every source of grants, and how each is read.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Given } from '../given.ts';
import { allowedIn, readStandingGrants } from './allowed-commands.ts';
import type { AskFirst } from './ask-first.ts';
import type { Clicks } from './clicks.ts';
import { grantsInConfig } from './config-grants.ts';
import type { ConfigSource } from './config-source.ts';
import type { Conversations } from './conversations.ts';
import { readDevices, readNodes } from './devices.ts';
import type { Grant } from './grant.ts';
import { readJobs } from './jobs.ts';
import { plainWith } from './plain.ts';
import { policyGrants } from './policy-grants.ts';
import { sendersInFiles } from './sender-files.ts';
import { approvedGrants, personOf, sendersElsewhere } from './senders.ts';
import type { Source } from './source.ts';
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
  const { gateway, database, profile, config, redactor } = given;
  const { link } = gateway;
  const plain = plainWith(redactor.redact);
  const isConnected = (): boolean => link.state.get().phase === 'connected';
  const never = (): boolean => false;
  const slowly = (): number => (isConnected() && where.isElsewhere() ? RESYNC_MS : SAFETY_MS);

  const asked = (method: string, list: () => Promise<Grant[]>): Omit<Source, 'name'> => ({
    isAsked: () => true,
    everyMs: slowly,
    async read() {
      try {
        if (isConnected()) return link.has(method) ? await list() : undefined;
      } catch (error) {
        if (isConnected())
          throw new Error(t('{method} failed: {cause}', { method, cause: messageOf(error) }), {
            cause: error,
          });
      }
      throw away();
    },
  });

  async function readSenders(): Promise<Grant[] | undefined> {
    const contents = await where.contents();
    if (contents === 'elsewhere') return undefined;
    const approved = contents.senders?.map((row) => ({
      ...row,
      senderId: row.entry,
      seenBy: row.updatedAt,
      remove: () => database!.removeSender(row),
    }));
    return approvedGrants(approved ?? sendersInFiles(where.credentials(), config.value()), clicks);
  }

  function readConfig(): Promise<Grant[]> {
    settings.forget();
    const names = new Map(clicks.people().map((one) => [personOf(one.channel, one.senderId), one.name]));
    return settings.grants((value) => grantsInConfig(value, settings.change, names, plain));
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
    'senders-elsewhere': {
      read: () => (where.isElsewhere() ? sendersElsewhere(clicks) : undefined),
      isAsked: never,
      everyMs: slowly,
    },
    wechat: {
      read: () => database && weChatSenders(weChatFiles(profile.stateDir, where.credentials())),
      isAsked: never,
      everyMs: slowly,
    },
    config: { read: readConfig, isAsked: () => !database, everyMs: slowly },
    approvals: {
      read: readApprovals,
      isAsked: where.isElsewhere,
      everyMs: () => (isConnected() && where.isElsewhere() ? POLL_MS : SAFETY_MS),
    },
    conversations: { ...asked('sessions.list', conversations.read), everyMs: () => LONG_LIST_MS },
    standing: asked('exec.approval.grants.list', () => readStandingGrants(link, plain)),
    devices: asked('device.pair.list', () => readDevices(link, link.deviceId())),
    nodes: asked('node.pair.list', () => readNodes(link)),
    jobs: asked('cron.list', () => readJobs(link, plain)),
  } satisfies Record<string, Omit<Source, 'name'>>;
}
