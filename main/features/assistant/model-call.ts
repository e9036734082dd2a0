// The one model call of a check.
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import { localTime } from '../../../common/time.ts';
import { toOurTime } from '../../openclaw/api/clock.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import {
  canProbeProvider,
  canVerifyModel,
  listModels,
  probeProvider,
  readAuthStatus,
  verifyModel,
  type Model,
} from '../../openclaw/api/models.ts';
import { onRunEvent } from '../../openclaw/api/runs.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { causeOf, type RunCause } from './causes.ts';

export interface ModelAnswer {
  model: string | null;
  error?: { cause: RunCause; words: string };
  /** Why the first choice did not answer, if a fallback did. */
  passedOver?: Pick<ModelAnswer, 'model'> & NonNullable<ModelAnswer['error']>;
  /** There is a fallback that could not be tried, so the assistant may answer all the same. */
  inconclusive?: boolean;
}

/** A key that was refused is rested for a minute. That is waited out; a longer rest is reported. */
const REST_MS = 70_000;

const failure = (words?: string | null, reason?: string | null): NonNullable<ModelAnswer['error']> => ({
  cause: causeOf(words ?? '', reason),
  words: words ?? '',
});

async function verify(link: Link, agentId: string): Promise<ModelAnswer> {
  const { ok, status, error, modelRef = null } = await verifyModel(link, agentId);
  return { model: modelRef, error: ok ? undefined : failure(error, status) };
}

/** Its events name the cause at the second failure in a row, minutes before its reply would. */
function probe(link: Link, agentId: string, provider: string): Promise<ModelAnswer['error']> {
  return new Promise<ModelAnswer['error']>((resolve, reject) => {
    let ours: string | undefined;
    let told: string | undefined;
    const dispose = onRunEvent(link, ({ sessionKey, runId, data }) => {
      if (!sessionKey?.includes(`:probe-${provider}-`)) return;
      if (data.phase === 'error') told = data.error ?? undefined;
      if (data.phase !== 'retrying') return;
      // The probe of an earlier check cannot be cancelled, and may still be retrying.
      if (data.attempt === 2) ours = runId;
      else if (runId === ours) resolve(failure(t('The model failed twice in a row.'), data.reason));
    });
    probeProvider(link, { provider, agentId, timeoutMs: 60_000 })
      .then(
        ({ status, error }) => resolve(status === 'ok' ? undefined : failure(told ?? error, status)),
        reject,
      )
      .finally(dispose);
  });
}

async function callDefault(link: Link, agentId: string, chosen: Model | undefined): Promise<ModelAnswer> {
  const auth = (await ifOffered(readAuthStatus(link, agentId)))?.providers.rows.find(
    ({ provider }) => provider === chosen?.provider,
  );
  // The probe calls once for each credential, and does not go through another program's login.
  const hasOneKey = auth?.status === 'static' && auth.profiles.length + (auth.apiKey ? 1 : 0) === 1;
  const usesProbe = canProbeProvider(link) && (hasOneKey || !canVerifyModel(link));
  if (!chosen || !usesProbe) return verify(link, agentId);
  const { provider, id, unavailableUntil } = chosen;
  const until = unavailableUntil && toOurTime(link, unavailableUntil);
  const model = `${provider}/${id}`;
  // The probe keeps the rest of an auth profile, and would only fail.
  if (auth?.profiles.length && until) {
    if (until - Date.now() > REST_MS) {
      const words = t('The key failed earlier, so OpenClaw will not use it until {time}.', {
        time: localTime(until),
      });
      return { model, error: { cause: 'key', words } };
    }
    await sleep(Math.max(until - Date.now(), 0));
  }
  const answer = { model, error: await probe(link, agentId, provider) };
  // It passes over that of a key in the config, which real runs have to keep.
  const rest = answer.error || !until ? 0 : until - Date.now();
  if (rest <= REST_MS) return sleep(Math.max(rest, 0)).then(() => answer);
  const words = t('The key works again, but OpenClaw will not use it until {time}.', {
    time: localTime(until!),
  });
  return { ...answer, error: { cause: 'billing', words } };
}

/** A fallback is called only if the first choice fails, as in a real run. */
export async function callModel(link: Link, agentId: string): Promise<ModelAnswer> {
  const models = (await ifOffered(listModels(link, agentId)))?.rows ?? [];
  const chosen = models.find(({ tags }) => tags.includes('default'));
  const called = await callDefault(link, agentId, chosen);
  const first = { ...called, model: called.model ?? (chosen ? `${chosen.provider}/${chosen.id}` : null) };
  if (!first.error) return first;
  const fallbacks = models.filter(({ tags }) => tags.some((tag) => tag.startsWith('fallback')));
  // The probe is of a provider, and chooses the model itself.
  const tried = new Set([chosen?.provider]);
  let inconclusive = false;
  for (const { provider, id } of fallbacks) {
    if (tried.has(provider)) inconclusive ||= !['key', 'billing', 'unreachable'].includes(first.error.cause);
    else if (!canProbeProvider(link)) inconclusive = true;
    else if (!(await probe(link, agentId, provider)))
      return { model: `${provider}/${id}`, passedOver: { ...first.error, model: first.model } };
    tried.add(provider);
  }
  return { ...first, inconclusive };
}
