// Scheduled jobs that are enabled.
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { textAt, type Json } from '../../base/json.ts';
import { enabledJobs, setJobEnabled, type Job } from '../../openclaw/api/jobs.ts';
import type { Rows } from '../../openclaw/api/shapes.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { conversationInWords } from '../../openclaw/session-key.ts';
import { digestOf, type Grant } from './grant.ts';
import { ownRoutesOf, routesInWords } from './job-routes.ts';
import { scheduleInWords } from './job-schedule.ts';
import { paragraph, type Plain } from './plain.ts';
import { unknownGrant } from './unknown.ts';

/** The gateway's own jobs have these keys, which it refuses from any client for as long as it keeps those jobs. */
const HEARTBEAT = /^heartbeat:/;
const SKILL_REVIEW = /^skill-collection-review:/;
/** Any client can give a job the memory plugin's key, so its job must also do what that one does. */
const DREAMING = {
  key: 'memory-core:memory-dreaming-promotion',
  prompt: '__openclaw_memory_core_short_term_promotion_dream__',
};

const isPlainTurn = (found: Job): boolean =>
  ['agentTurn', 'systemEvent'].includes(found.payload.kind) &&
  !found.trigger &&
  ownRoutesOf(found).every(({ mode }) => mode !== 'webhook');

/** How to turn off a job that OpenClaw itself keeps, and would enable again. */
function settingFor(found: Job): string | undefined {
  const { declarationKey, payload, schedule } = found;
  // Once heartbeats are ordinary jobs, they have an ordinary payload and are turned off like any other.
  if (HEARTBEAT.test(declarationKey ?? '') && payload.kind === 'heartbeat')
    return 'agents.defaults.heartbeat.every: "0m"';
  // The releases that have moved this setting delete the job.
  if (SKILL_REVIEW.test(declarationKey ?? '')) return 'skills.workshop.autonomous.mode: "off"';
  const isDreaming =
    declarationKey === DREAMING.key &&
    payload.message === DREAMING.prompt &&
    schedule.kind === 'cron' &&
    isPlainTurn(found) &&
    !ownRoutesOf(found).length;
  return isDreaming ? 'plugins.entries.memory-core.config.dreaming.enabled: false' : undefined;
}

function workInWords(found: Job, config: Json, plain: Plain): string {
  const { payload, trigger } = found;
  const program = payload.argv?.join(' ') ?? payload.script;
  const prompt = payload.message ?? payload.text;
  const tools = payload.toolsAllow ?? ['*'];
  return paragraph(
    payload.kind !== 'command' &&
      (tools.includes('*')
        ? t('It can use all tools.')
        : t('Tools it can use: {tools}.', { tools: plain(tools.join(', '), 200) || t('none') })),
    Boolean(trigger) && t('A script decides whether it runs.'),
    routesInWords(found, config, plain),
    program && t('Command: {command}', { command: plain(program, 300) }),
    prompt && t('Prompt: {prompt}', { prompt: plain(prompt, 300) }),
  );
}

function grantOf(link: Link, found: Job, config: Json, plain: Plain): Grant {
  const { id, schedule, payload, trigger, delivery, failureAlert, agentId, sessionTarget } = found;
  const setting = settingFor(found);
  const conversation = found.owner?.sessionKey ?? found.sessionKey;
  // The gateway fills these in, and moves them, by itself.
  const timing = { ...schedule, anchorMs: undefined, staggerMs: undefined };
  return {
    kind: 'job',
    key: [id],
    title: plain(found.displayName || found.name || id, 60),
    detail: paragraph(scheduleInWords(schedule, plain), !setting && workInWords(found, config, plain)),
    powers: [digestOf([timing, payload, trigger, delivery, failureAlert, agentId, sessionTarget])],
    revision: found.configRevision ?? undefined,
    subjects: [SUBJECTS.job(id)],
    goesWith: [SUBJECTS.job(id)],
    seenBy: found.createdAtMs ?? undefined,
    from: setting
      ? t('Built into OpenClaw.')
      : conversation
        ? t('Created in: {name}.', { name: conversationInWords(plain(conversation, 100)) })
        : undefined,
    routine: Boolean(setting) || (schedule.kind === 'at' && isPlainTurn(found)),
    revoke: setting
      ? t('To turn it off, set {setting} in the config.', { setting })
      : () => setJobEnabled(link, id, false),
  };
}

/** `config` is the gateway's, for where a job reports by default. */
export function jobGrants(link: Link, jobs: Rows<Job>, config: Json, plain: Plain): Grant[] {
  const { rows, unknown } = enabledJobs(jobs);
  return [
    ...rows.map((job) => grantOf(link, job, config, plain)),
    ...unknown.map((row): Grant => {
      const revision = textAt(row.raw, 'configRevision');
      const grant = unknownGrant('job', row, plain, (id) => setJobEnabled(link, id, false));
      return { ...grant, revision, powers: revision ? [digestOf(revision)] : undefined };
    }),
  ];
}
