// Reads providers' logins and quotas, and what each day has cost.
import { t } from '../../../common/i18n.ts';
import { disposeAll, observable, watchField, type Watched } from '../../../common/observable.ts';
import { nameOf } from '../../../common/text.ts';
import { onConfigChanged } from '../../openclaw/api/config.ts';
import { keepListed } from '../../openclaw/api/lists.ts';
import { readAuthStatus, type ProviderCredential } from '../../openclaw/api/models.ts';
import { NO_ROWS, type Rows } from '../../openclaw/api/shapes.ts';
import { readCosts, readQuotas, type Quota } from '../../openclaw/api/usage.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import type { Resource } from '../../runtime/resource.ts';
import type { AssistantDeps } from './index.ts';

export interface Provider {
  id: string;
  name: string;
  /** As the gateway says: ok, static, expiring, expired or missing. Null if only its usage is known. */
  credential: string | null;
  expiresAt: number | null;
  note: string | null;
  windows: { label: string; usedPercent: number; resetAt: number | null }[];
}

export interface UsageState {
  providers: Provider[];
  /** In US dollars, oldest first, by this computer's calendar. Null until fetched. */
  days: { date: string; cost: number }[] | null;
  problem: string | null;
  /** What failed is watched in the background, so an expiring login or a passed limit would go unnoticed. */
  unwatched: boolean;
}

export interface Usage {
  state: Watched<UsageState>;
  /** For someone who is looking: fetches quotas and costs, unless they are recent. */
  refresh(): Promise<void>;
  stop(): void;
}

/** Costs take the gateway seconds to add up, and quotas are a call to each provider. */
const FRESH_MS = 5 * 60_000;
const BACKGROUND_MS = 15 * 60_000;
/** While the gateway is still adding up. It doubles, since the gateway repeats its last answer for a while. */
const PARTIAL_MS = 5000;
/** After a failure of what is watched in the background. It doubles, up to the usual wait. */
const RETRY_MS = 5000;
const MOST_PARTIAL = 6;
const DAYS = 30;

export function watchUsage({ settings, redactor, gateway: { link } }: AssistantDeps): Usage {
  const state = observable<UsageState>({ providers: [], days: null, problem: null, unwatched: false });
  let credentials: Rows<ProviderCredential> = NO_ROWS;
  let quotas: Rows<Quota> = NO_ROWS;
  let lookedAt = -Infinity;
  let partials = 0;
  const plain = (text: string): string => redactor.safeLine(text, 200);

  function providerOf(id: string): Provider {
    const auth = credentials.rows.find(({ provider }) => provider === id);
    const quota = quotas.rows.find(({ provider }) => provider === id);
    return {
      id,
      name: nameOf(auth?.displayName ?? quota?.displayName ?? id),
      credential: auth?.status ?? null,
      expiresAt: auth?.expiry?.at ?? null,
      note: plain([quota?.plan, quota?.summary, quota?.error].filter(Boolean).join(' · ')) || null,
      windows: (quota?.windows ?? []).map(({ label, usedPercent, resetAt }) => ({
        label: nameOf(label),
        usedPercent,
        resetAt: resetAt ?? null,
      })),
    };
  }

  function merged(): Provider[] {
    const byId = new Map<string, Provider>();
    for (const { provider: id } of [...credentials.rows, ...quotas.rows]) byId.set(id, providerOf(id));
    const note = t('Clawtray cannot read this entry.');
    for (const { key: id, name } of [...credentials.unknown, ...quotas.unknown])
      if (!byId.has(id)) byId.set(id, { ...providerOf(id), name: nameOf(name), note });
    return [...byId.values()];
  }

  /** Unless it `isWatched`, it is read only for someone who looks. */
  const keep = (read: () => Promise<void>, isWatched: () => boolean): Resource<void> =>
    keepListed(link, {
      read,
      isWanted: isWatched,
      everyMs: () => (isWatched() ? BACKGROUND_MS : undefined),
      retryMs: (failures) =>
        isWatched() ? Math.min(RETRY_MS * 2 ** (failures - 1), BACKGROUND_MS) : undefined,
      connectMs: 3000,
    });
  const hasLimit = (): boolean => settings.get().dailyLimit !== null;

  const logins = keep(
    async () => {
      const { providers, unavailable } = await readAuthStatus(link);
      // The list is empty while the gateway works it out again.
      if (!unavailable) credentials = providers;
    },
    () => true,
  );
  const allowances = keep(
    async () => void (quotas = await readQuotas(link)),
    () => false,
  );
  const costs: Resource<void> = keep(async () => {
    const { days, isFinal } = await readCosts(link, DAYS);
    state.patch({ days });
    partials = isFinal ? 0 : partials + 1;
    if (partials && partials <= MOST_PARTIAL) costs.hint(PARTIAL_MS * 2 ** (partials - 1));
  }, hasLimit);
  const all = [logins, costs, allowances];

  function publish(): void {
    const failureOf = ({ reading }: Resource<void>): string[] =>
      reading.get().state === 'failed' && !link.state.get().draining ? [plain(reading.get().message)] : [];
    const unwatched = [logins, ...(hasLimit() ? [costs] : [])].flatMap(failureOf);
    const problem = unwatched[0] ?? all.flatMap(failureOf)[0] ?? null;
    state.patch({ providers: merged(), problem, unwatched: unwatched.length > 0 });
  }

  const stop = disposeAll(
    ...all.flatMap((one) => [one.onRead(publish), one.stop]),
    watchField(settings, 'dailyLimit', () => (hasLimit() ? costs.hint(0) : publish())),
    // A new key or login changes the config too.
    onConfigChanged(link, () => logins.hint(3000)),
  );

  return {
    state,
    async refresh() {
      const isFresh = performance.now() - lookedAt < FRESH_MS && !state.get().problem;
      if (!isConnected(link) || isFresh) return;
      lookedAt = performance.now();
      partials = 0;
      await Promise.all(all.map(({ refresh }) => refresh()));
    },
    stop,
  };
}
