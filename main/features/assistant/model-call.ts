// The one model call of a check.
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import { localTime } from '../../../common/time.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { causeOf, type RunCause } from './causes.ts';
import { modelList } from './equipment.ts';
import { agentEvent } from './run-events.ts';

export interface ModelAnswer {
  model: string | null;
  provider?: string;
  error?: { cause: RunCause; words: string };
  /** Why the first choice did not answer, if a fallback did. */
  passedOver?: string;
  /** There is a fallback that could not be tried, so the assistant may answer all the same. */
  inconclusive?: boolean;
}

const verdict = z.object({
  ok: z.boolean().optional(),
  status: z.string().optional(),
  error: z.string().optional(),
  modelRef: z.string().optional(),
});
const credentials = z.object({
  providers: z.array(
    z.object({
      provider: z.string(),
      status: z.string(),
      profiles: z.array(z.unknown()).default([]),
      apiKey: z.unknown().optional(),
    }),
  ),
});

/** Long enough for the gateway to use up its own retries, which it does for a test as for any run. */
const CALL_MS = 150_000;
/** A key that was refused is rested for a minute. That is waited out; a longer rest is reported. */
const REST_MS = 70_000;

const failure = (words = '', reason?: string | null): NonNullable<ModelAnswer['error']> => ({
  cause: causeOf(words, reason),
  words,
});

/** Takes the route of a real run, and tells nothing until its last retry. */
async function verify(link: Link, agentId: string): Promise<ModelAnswer> {
  const {
    ok,
    status,
    error,
    modelRef = null,
  } = verdict.parse(await link.request('openclaw.setup.verify', { agentId }, CALL_MS));
  return {
    model: modelRef,
    provider: modelRef?.split('/')[0],
    error: ok ? undefined : failure(error, status),
  };
}

/** For releases with no test of their own: a run without tools, history or system prompt. */
async function bareRun(link: Link, agentId: string): Promise<ModelAnswer> {
  const runId = randomUUID();
  await link.request('agent', {
    message: 'Reply with OK.',
    modelRun: true,
    promptMode: 'none',
    agentId,
    sessionKey: `agent:${agentId}:clawtray-check`,
    deliver: false,
    idempotencyKey: runId,
  });
  const { status, error } = verdict.parse(
    await link.request('agent.wait', { runId, timeoutMs: CALL_MS }, CALL_MS + 5000),
  );
  return {
    model: null,
    error: status === 'ok' ? undefined : failure(error ?? t('It gave no answer in time.'), status),
  };
}

/** Its events name the cause at the second failure in a row, minutes before its reply would. */
function probe(link: Link, agentId: string, provider: string): Promise<ModelAnswer['error']> {
  return new Promise<ModelAnswer['error']>((resolve, reject) => {
    let ours: string | undefined;
    let told: string | undefined;
    const dispose = link.onEvent((event, payload) => {
      const { sessionKey, runId, data } = (event === 'agent' && agentEvent.safeParse(payload).data) || {};
      if (!data || !sessionKey?.includes(`:probe-${provider}-`)) return;
      if (data.phase === 'error') told = data.error ?? undefined;
      if (data.phase !== 'retrying') return;
      // The probe of an earlier check cannot be cancelled, and may still be retrying.
      if (data.attempt === 2) ours = runId;
      else if (runId === ours) resolve(failure(t('It failed twice in a row.'), data.reason));
    });
    link
      .request('models.probe', { provider, agentId, timeoutMs: 60_000 }, CALL_MS)
      .then(verdict.parse)
      .then(
        ({ status, error }) => resolve(status === 'ok' ? undefined : failure(told ?? error, status)),
        reject,
      )
      .finally(dispose);
  });
}

type Model = z.output<typeof modelList>['models'][number];

async function callDefault(link: Link, agentId: string, models: Model[]): Promise<ModelAnswer> {
  const chosen = models.find(({ tags }) => tags.includes('default'));
  const auth = credentials
    .parse(await link.request('models.authStatus', { agentId }))
    .providers.find(({ provider }) => provider === chosen?.provider);
  // The probe calls once for each credential, and does not go through another program's login.
  if (!chosen || auth?.status !== 'static' || auth.profiles.length + (auth.apiKey ? 1 : 0) !== 1)
    return verify(link, agentId);
  const { provider, id, unavailableUntil: until } = chosen;
  const model = `${provider}/${id}`;
  // The probe keeps the rest of an auth profile, and would only fail.
  if (auth.profiles.length && until) {
    if (until - Date.now() > REST_MS) {
      const words = t('The key has failed, and OpenClaw has it in cooldown until {time}.', {
        time: localTime(until),
      });
      return { model, provider, error: { cause: 'key', words } };
    }
    await sleep(Math.max(until - Date.now(), 0));
  }
  const answer = { model, provider, error: await probe(link, agentId, provider) };
  // It passes over that of a key in the config, which real runs have to keep.
  const rest = answer.error || !until ? 0 : until - Date.now();
  if (rest <= REST_MS) return sleep(Math.max(rest, 0)).then(() => answer);
  const words = t('The key works again, but OpenClaw has it in cooldown until {time}.', {
    time: localTime(until!),
  });
  return { ...answer, error: { cause: 'billing', words } };
}

/** A fallback is called only if the first choice fails, as in a real run. */
export async function callModel(link: Link, agentId: string): Promise<ModelAnswer> {
  if (!link.has('openclaw.setup.verify') || !link.has('models.probe')) return bareRun(link, agentId);
  const { models } = modelList.parse(await link.request('models.list', { view: 'configured', agentId }));
  const first = await callDefault(link, agentId, models);
  if (!first.error) return first;
  const fallbacks = models.filter(({ tags }) => tags.some((tag) => tag.startsWith('fallback')));
  // The probe is of a provider, and chooses the model itself.
  const tried = new Set([models.find(({ tags }) => tags.includes('default'))?.provider]);
  let inconclusive = false;
  for (const { provider, id } of fallbacks) {
    if (tried.has(provider)) inconclusive ||= !['key', 'billing', 'unreachable'].includes(first.error.cause);
    else if (!(await probe(link, agentId, provider)))
      return { model: `${provider}/${id}`, provider, passedOver: first.error.words };
    tried.add(provider);
  }
  return { ...first, inconclusive };
}
