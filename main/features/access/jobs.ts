// Scheduled jobs that are enabled.
import { z } from 'zod';
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { localTime } from '../../../common/time.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { requestWithExtras } from '../../openclaw/connection/extras.ts';
import { digestOf, type Grant } from './grant.ts';
import type { Plain } from './plain.ts';

const text = z.string().nullish();
const words = z.array(z.string()).nullish().catch(undefined);
const target = z.looseObject({ mode: text, channel: text, to: text });
const job = z.object({
  id: z.string(),
  name: text,
  displayName: text,
  enabled: z.boolean().nullish(),
  declarationKey: text,
  agentId: text,
  sessionKey: text,
  sessionTarget: text,
  createdAtMs: z.number().nullish(),
  owner: z.object({ sessionKey: text }).nullish(),
  // Fields that Clawtray does not know still count as what the job does.
  schedule: z.looseObject({ kind: z.string(), expr: text, at: text, everyMs: z.number().nullish() }),
  payload: z.looseObject({
    kind: z.string(),
    message: text,
    text,
    script: text,
    argv: words,
    toolsAllow: words,
  }),
  trigger: z.unknown().optional(),
  delivery: target
    .extend({ completionDestination: target.nullish(), failureDestination: target.nullish() })
    .nullish(),
  // `false` turns it off.
  failureAlert: target.nullish().catch(undefined),
});
type Job = z.output<typeof job>;
const page = z.object({
  jobs: z.array(job),
  total: z.number().nullish(),
  nextOffset: z.number().nullish(),
});

const PAGE_SIZE = 200;
const MOST_JOBS = 10_000;
const TRIES = 4;

/** The gateway refuses these keys from any client, and refuses changes to such jobs. */
const RESERVED = /^(heartbeat|skill-collection-review):/;
/** Any client can give a job the memory plugin's key, so its job must also do what that one does. */
const DREAMING = {
  key: 'memory-core:memory-dreaming-promotion',
  prompt: '__openclaw_memory_core_short_term_promotion_dream__',
};

const targetsOf = ({ delivery, failureAlert }: Job): z.output<typeof target>[] =>
  [delivery, delivery?.completionDestination, delivery?.failureDestination, failureAlert].flatMap((one) =>
    one?.to ? [one] : [],
  );

const isPlainTurn = (found: Job): boolean =>
  ['agentTurn', 'systemEvent'].includes(found.payload.kind) &&
  !found.trigger &&
  targetsOf(found).every(({ mode }) => mode !== 'webhook');

/** How to turn off a job that OpenClaw itself keeps, and would enable again. */
function settingFor(found: Job): string | undefined {
  const { declarationKey, payload, schedule } = found;
  const reserved = RESERVED.exec(declarationKey ?? '')?.[1];
  if (reserved === 'heartbeat') return 'agents.defaults.heartbeat.every: "0m"';
  if (reserved) return 'skills.workshop.autonomous.mode: "off"';
  const isDreaming =
    declarationKey === DREAMING.key &&
    payload.message === DREAMING.prompt &&
    schedule.kind === 'cron' &&
    isPlainTurn(found) &&
    !targetsOf(found).length;
  return isDreaming ? 'plugins.entries.memory-core.config.dreaming.enabled: false' : undefined;
}

function scheduleInWords({ kind, expr, at, everyMs, ...rest }: Job['schedule'], plain: Plain): string {
  const time = Date.parse(at ?? '');
  if (kind === 'at' && time) return t('Once, at {when}.', { when: localTime(time) });
  if (kind === 'cron' && expr) return t('On the schedule “{expr}”.', { expr: plain(expr, 60) });
  if (kind !== 'every' || !everyMs)
    return t('Started by {kind}: {how}.', { kind: plain(kind, 20), how: plain(JSON.stringify(rest), 200) });
  const [unit, size] = (
    [
      ['d', 86_400_000],
      ['h', 3_600_000],
      ['min', 60_000],
    ] as const
  ).find(([, ms]) => everyMs % ms === 0) ?? ['s', 1000];
  return t('Every {interval}.', { interval: `${everyMs / size} ${unit}` });
}

function workInWords(found: Job, plain: Plain): (string | false | undefined)[] {
  const { payload, trigger } = found;
  const program = payload.argv?.join(' ') ?? payload.script;
  const prompt = payload.message ?? payload.text;
  const tools = payload.toolsAllow ?? ['*'];
  const targets = targetsOf(found).map(({ channel, to }) =>
    plain([channel, to].filter(Boolean).join(' '), 100),
  );
  return [
    payload.kind !== 'command' &&
      (tools.includes('*')
        ? t('With every tool.')
        : t('Tools: {tools}.', { tools: plain(tools.join(', '), 200) || t('none') })),
    Boolean(trigger) && t('A script decides when it fires.'),
    targets.length > 0 && t('Reports to {target}.', { target: targets.join(', ') }),
    program ? t('Runs: {command}', { command: plain(program, 300) }) : undefined,
    prompt ? t('Prompt: {prompt}', { prompt: plain(prompt, 300) }) : undefined,
  ];
}

function grantOf(link: Link, found: Job, plain: Plain): Grant {
  const { id, schedule, payload, trigger, delivery, failureAlert, agentId, sessionTarget } = found;
  const name = plain(found.displayName || found.name || id, 60);
  const setting = settingFor(found);
  const conversation = found.owner?.sessionKey ?? found.sessionKey;
  // The gateway fills these in, and moves them, by itself.
  const timing = { ...schedule, anchorMs: undefined, staggerMs: undefined };
  return {
    kind: 'job',
    key: [id],
    title: name,
    detail: [scheduleInWords(schedule, plain), ...(setting ? [] : workInWords(found, plain))]
      .filter(Boolean)
      .join(' '),
    powers: [digestOf([timing, payload, trigger, delivery, failureAlert, agentId, sessionTarget])],
    subjects: [SUBJECTS.job(id)],
    seenBy: found.createdAtMs ?? undefined,
    from: setting
      ? t('OpenClaw keeps it for itself.')
      : conversation
        ? t('Made in the conversation {name}.', { name: plain(conversation, 100) })
        : undefined,
    routine: Boolean(setting) || (schedule.kind === 'at' && isPlainTurn(found)),
    revoke: setting
      ? t('To turn it off, set {setting} in the config.', { setting })
      : async () => void (await link.request('cron.update', { id, patch: { enabled: false } })),
  };
}

/** Nothing if the list changed between its pages, since a job that was skipped would count as removed. */
async function listOnce(link: Link): Promise<Job[] | undefined> {
  const jobs = new Map<string, Job>();
  const totals = new Set<unknown>();
  for (let offset = 0; offset < MOST_JOBS;) {
    const params = { limit: PAGE_SIZE, offset, sortBy: 'name' };
    const reply = page.parse(
      await requestWithExtras(link, 'cron.list', params, { includeDeliveryPreviews: false }),
    );
    for (const found of reply.jobs) jobs.set(found.id, found);
    if (totals.add(reply.total).size > 1) return undefined;
    if (!reply.nextOffset || reply.nextOffset <= offset)
      return jobs.size === (reply.total ?? jobs.size) ? [...jobs.values()] : undefined;
    offset = reply.nextOffset;
  }
  throw new Error(t('There are more than {count} jobs.', { count: MOST_JOBS }));
}

export async function readJobs(link: Link, plain: Plain): Promise<Grant[]> {
  for (let tries = 0; tries < TRIES; tries++) {
    const jobs = await listOnce(link);
    if (jobs) return jobs.filter(({ enabled }) => enabled !== false).map((one) => grantOf(link, one, plain));
  }
  throw new Error(t('The jobs kept changing while they were listed.'));
}
