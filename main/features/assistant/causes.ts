// Sorts a failed run by its cause: by the gateway's own reason where it gives one, or else by its words.
import { t } from '../../../common/i18n.ts';
import { DATABASE_FAULT } from '../../openclaw/connection/hindrance.ts';

/** Those that lie with the model or its provider, and so are disproved by any answer of that model. */
const OF_MODEL = ['key', 'billing', 'rate-limit', 'unreachable', 'provider-error', 'no-model'] as const;
export const RUN_CAUSES = [
  ...OF_MODEL,
  'empty',
  'context',
  'sandbox',
  'workspace',
  'install',
  'database',
  'other',
] as const;
export type RunCause = (typeof RUN_CAUSES)[number];

export const isOfModel = (cause: RunCause): boolean => (OF_MODEL as readonly string[]).includes(cause);

/** How a run is recorded that somebody stopped, or that a restart cut off. */
export const STOPPED =
  /^(agent run )?aborted\b|OPENCLAW_\w+_ABORT|aborted by user|(cancell?ed|removed|disabled) by operator/i;
export const INTERRUPTED = /gateway (restart|shutdown|is draining)|owner is unavailable/i;

/** OpenClaw's failover reasons, and the states of its probes. */
const BY_REASON: Record<string, RunCause> = {
  auth: 'key',
  auth_permanent: 'key',
  billing: 'billing',
  rate_limit: 'rate-limit',
  overloaded: 'provider-error',
  server_error: 'provider-error',
  timeout: 'unreachable',
  tls_certificate: 'unreachable',
  model_not_found: 'no-model',
  no_model: 'no-model',
  context_overflow: 'context',
  empty_response: 'empty',
};

/** After a refused key or a billing error, OpenClaw rests the key and fails runs with this, which does not say which. */
export const RESTING = /auth\/billing failure|in cooldown/i;

/** The first that matches wins. A stored error is cut short in the middle, so each matches near an end. */
const BY_WORDS: [RunCause, RegExp][] = [
  ['install', /Cannot find (module|package)|ERR_MODULE_NOT_FOUND/],
  ['database', DATABASE_FAULT],
  ['sandbox', /spawn docker ENOENT|Docker daemon|requires Docker|docker.{0,30}not (found|installed)/i],
  ['workspace', /workspace appears to have disappeared|WorkspaceVanished/i],
  ['empty', /couldn.t generate a response/i],
  ['context', /context (overflow|limit|length)|prompt (is )?too (long|large)|auto-compaction could not/i],
  ['key', /auth\/billing failure/i],
  [
    'no-model',
    /No (route-compatible|API key|agent model|model)|no usable profiles|unknown model|model (was not found|is unavailable|not found)|model_not_found/i,
  ],
  [
    'billing',
    /billing|credit balance|out of credits|insufficient[ _](balance|quota|credits|funds)|exceeded your current quota|HTTP 402/i,
  ],
  [
    'key',
    /authentication[ _](failed|error)|HTTP 40[13]|^40[13]\b|unauthori[sz]ed|re-?authenticate|invalid.{0,12}(api.?key|token|grant)|(token|login|credential).{0,20}(expired|refresh failed|revoked)/i,
  ],
  ['rate-limit', /rate.?limit|HTTP 429|too many requests|usage limit/i],
  [
    'unreachable',
    /connection (refused|error|was interrupted)|DNS lookup|unreachable|network (connection|error)|TLS certificate|proxy or tunnel|LLM request timed out|fetch failed|ECONNRE|ENOTFOUND/i,
  ],
  [
    'provider-error',
    /overloaded|internal (server )?error|HTTP 5\d\d|unhandled stop reason: error|temporarily unavailable/i,
  ],
];

export function causeOf(words: string, reason?: string | null): RunCause {
  const byWords = BY_WORDS.find(([, pattern]) => pattern.test(words.slice(0, 2000)))?.[0];
  const byReason = reason && Object.hasOwn(BY_REASON, reason) ? BY_REASON[reason] : undefined;
  // `timeout` is also its reason for some errors that a server did send.
  return (
    (byReason === 'unreachable' && byWords === 'provider-error' ? byWords : byReason) ?? byWords ?? 'other'
  );
}

/** These do not pass by themselves, so one failure is enough. */
export const isLasting = (cause: RunCause): boolean =>
  ['key', 'billing', 'no-model', 'sandbox', 'workspace', 'install', 'database'].includes(cause);

export function causeWords(cause: RunCause): { title: string; advice: string } {
  const [title, advice] = {
    key: [t('The provider rejects the key or login'), t('Replace the key, or sign in again.')],
    billing: [
      t('The provider’s quota or credit has run out'),
      t('Check the billing with the provider, or choose another model.'),
    ],
    'rate-limit': [t('The provider’s rate limit has been reached'), t('Wait, or add a fallback model.')],
    unreachable: [
      t('The provider cannot be reached'),
      t('Check the network, any proxy, and the provider’s address.'),
    ],
    'provider-error': [t('The provider is returning errors'), t('Wait, or add a fallback model.')],
    'no-model': [t('No usable model is configured'), t('Choose a provider, then enter its key or sign in.')],
    empty: [t('The model gives empty answers'), t('Check the model’s server, or choose another model.')],
    sandbox: [t('The sandbox needs Docker'), t('Install or start Docker, or turn the agent’s sandbox off.')],
    workspace: [t('The workspace folder is missing'), t('Put the folder back, or restore it from a backup.')],
    context: [
      t('A conversation is too long for the model'),
      t('Send /new or /compact in that conversation.'),
    ],
    install: [t('OpenClaw’s files changed while the gateway was running'), t('Restart the gateway.')],
    database: [
      t('The assistant cannot use its database'),
      t('Check the disk, or restore the database from a backup.'),
    ],
    other: [t('The assistant’s runs keep failing'), t('See the gateway’s log.')],
  }[cause];
  return { title: title!, advice: advice! };
}

/** The advice for someone with only a terminal, where the window has a dialog for it. */
export function terminalAdvice(cause: RunCause): string {
  if (cause === 'key') return t('Replace the key, or sign in again with “openclaw models auth login”.');
  if (cause === 'no-model') return t('Run “openclaw configure” to choose a model and enter its key.');
  return causeWords(cause).advice;
}

/** OpenClaw's own words, without its emoji and its advice for a terminal. */
export const plainWords = (words: string): string =>
  words.replace(/⚠️? ?|Agent failed before reply: |\nTo view logs[^]*/g, '').trim();
