// Where a job's results go: by its own route, or else by the config's default.
import { t } from '../../../common/i18n.ts';
import { someoneOn } from '../../../common/wording/runs.ts';
import { entriesOf, get, textAt, valueAt, type Json } from '../../base/json.ts';
import type { Job, JobRoute } from '../../openclaw/api/jobs.ts';
import { paragraph, type Plain } from './plain.ts';

export const ownRoutesOf = ({ delivery, failureAlert }: Job): JobRoute[] =>
  [delivery, delivery?.completionDestination, delivery?.failureDestination, failureAlert].flatMap((one) =>
    one?.to || one?.target ? [one] : [],
  );

function usesDefault({ delivery, payload, sessionTarget }: Job): boolean {
  if (!delivery) return payload.kind !== 'systemEvent' && sessionTarget !== 'main';
  const { mode, to, target, channel, threadId, accountId } = delivery;
  return mode === 'announce' && !(to || target || threadId || accountId) && (channel ?? 'last') === 'last';
}

/** A default for the person who made it comes first. A job's row does not say who that was, so each may apply. */
function defaultRoutesOf(job: Job, config: Json): Json[] {
  if (!usesDefault(job)) return [];
  const cron = get(config, 'cron');
  const agent = job.agentId ?? /^agent:([^:]+):/.exec(job.sessionKey ?? '')?.[1];
  const ofAgents = entriesOf(get(cron, 'agents')).filter(
    ([id]) => !agent || id.toLowerCase() === agent.toLowerCase(),
  );
  const routesOf = (entries: [string, Json][]): Json[] =>
    entries.flatMap(([, entry]) => get(entry, 'delivery') ?? []);
  const own = routesOf(ofAgents);
  const usual = agent && own.length ? undefined : valueAt(cron, ['delivery']);
  return [...routesOf(entriesOf(get(cron, 'creators'))), ...own, ...(usual ? [usual] : [])];
}

export function routesInWords(job: Job, config: Json, plain: Plain): string {
  const inWords = (route: Json): string => {
    const target = textAt(route, 'target');
    const whom = get(route, 'to') ?? (target === 'owner' ? t('the command owner') : target);
    const channel = textAt(route, 'channel');
    return plain(channel && whom ? someoneOn(String(whom), channel) : String(whom ?? channel ?? ''), 100);
  };
  const own = ownRoutesOf(job).map((route) => inWords(route as Json));
  const usual = [...new Set(defaultRoutesOf(job, config).map(inWords))].filter(Boolean);
  return paragraph(
    own.length > 0 && t('Results go to {target}.', { target: own.join(', ') }),
    usual.length > 0 &&
      t('Results go to {target}, the default in the config.', { target: usual.join(' / ') }),
  );
}
