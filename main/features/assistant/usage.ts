// Reads providers' logins and quotas, and what each day has cost.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { observable, watchPart, type Watched } from '../../../common/observable.ts';
import { coalesce, createTimer } from '../../../common/tasks.ts';
import { nameOf, safeLine } from '../../../common/text.ts';
import type { Context } from '../../base/context.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { askOfDefaultAgent } from '../../openclaw/connection/default-agent.ts';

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

const named = z.object({ provider: z.string(), displayName: z.string().nullish() });
const authStatus = z.object({
  unavailable: z.unknown().optional(),
  providers: z.array(named.extend({ status: z.string(), expiry: z.object({ at: z.number() }).nullish() })),
});
const usageStatus = z.object({
  providers: z.array(
    named.extend({
      plan: z.string().nullish(),
      summary: z.string().nullish(),
      error: z.string().nullish(),
      windows: z
        .array(z.object({ label: z.string(), usedPercent: z.number(), resetAt: z.number().nullish() }))
        .default([]),
    }),
  ),
});
const usageCost = z.object({
  daily: z.array(z.object({ date: z.iso.date(), totalCost: z.number() })),
  cacheStatus: z.object({ status: z.string() }).optional(),
});

/** Costs take the gateway seconds to add up, and quotas are a call to each provider. */
const FRESH_MS = 5 * 60_000;
const BACKGROUND_MS = 15 * 60_000;
/** While the gateway is still adding up. It doubles, since the gateway repeats its last answer for a while. */
const PARTIAL_MS = 5000;
/** After a failure in the background. It doubles, up to the usual wait. */
const RETRY_MS = 5000;
const MOST_PARTIAL = 6;
const DAYS = 30;

type Reader = () => Promise<void>;

export function watchUsage({ settings, redactor }: Context, link: Link): Usage {
  const state = observable<UsageState>({ providers: [], days: null, problem: null, unwatched: false });
  let credentials: z.output<typeof authStatus>['providers'] = [];
  let quotas: z.output<typeof usageStatus>['providers'] = [];
  let lookedAt = -Infinity;
  let partials = 0;
  let retries = 0;
  const failures = new Map<Reader, string>();
  const isConnected = (): boolean => link.state.get().phase === 'connected';
  const plain = (text: string): string => safeLine(text, redactor.redact, 200);

  function merged(): Provider[] {
    return [...new Set([...credentials, ...quotas].map(({ provider }) => provider))].map((id) => {
      const [auth, quota] = [
        credentials.find(({ provider }) => provider === id),
        quotas.find(({ provider }) => provider === id),
      ];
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
    });
  }

  async function readCredentials(): Promise<void> {
    if (link.has('models.authStatus')) {
      const { providers, unavailable } = authStatus.parse(await askOfDefaultAgent(link, 'models.authStatus'));
      // The list is empty while the gateway works it out again.
      if (!unavailable) credentials = providers;
    }
    state.patch({ providers: merged() });
  }

  async function readQuotas(): Promise<void> {
    quotas = usageStatus.parse(await link.request('usage.status', {}, 60_000)).providers;
    state.patch({ providers: merged() });
  }

  const readCosts = coalesce(async () => {
    const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
    const { daily, cacheStatus } = usageCost.parse(
      await link.request(
        'usage.cost',
        { days: DAYS, agentScope: 'all', mode: 'specific', timeZone },
        120_000,
      ),
    );
    state.patch({ days: daily.slice(-DAYS).map(({ date, totalCost }) => ({ date, cost: totalCost })) });
    partials = (cacheStatus?.status ?? 'fresh') === 'fresh' ? 0 : partials + 1;
    if (partials && partials <= MOST_PARTIAL) again.set(PARTIAL_MS * 2 ** (partials - 1));
  });

  const watched = (): Reader[] =>
    settings.get().dailyLimit === null ? [readCredentials] : [readCredentials, readCosts];

  function publishFailures(): void {
    const ofWatched = watched().flatMap((reader) => failures.get(reader) ?? []);
    state.patch({
      problem: [...ofWatched, ...failures.values()][0] ?? null,
      unwatched: ofWatched.length > 0,
    });
  }

  async function attempt(reader: Reader): Promise<void> {
    try {
      await reader();
      failures.delete(reader);
    } catch (error) {
      if (isConnected() && !link.state.get().draining) failures.set(reader, plain(messageOf(error)));
    }
  }

  async function read(...readers: Reader[]): Promise<void> {
    if (!isConnected()) return;
    await Promise.all(readers.map(attempt));
    publishFailures();
    if (state.get().unwatched) background.set(Math.min(RETRY_MS * 2 ** retries++, BACKGROUND_MS));
    else retries = 0;
  }

  const again = createTimer(() => read(readCosts));
  const background = createTimer(() => {
    background.set(BACKGROUND_MS);
    void read(...watched());
  });

  function connectionChanged(): void {
    if (isConnected()) background.set(3000);
    else background.clear();
  }

  const disposers = [
    link.state.watch(connectionChanged),
    watchPart(
      settings,
      ({ dailyLimit }) => dailyLimit,
      () => background.set(0),
    ),
    // A new key or login changes the config too.
    link.onEvent((event) => event === 'config.changed' && background.set(3000)),
    background.dispose,
    again.dispose,
  ];

  return {
    state,
    async refresh() {
      const isFresh = performance.now() - lookedAt < FRESH_MS && !state.get().problem;
      if (!isConnected() || isFresh) return;
      lookedAt = performance.now();
      partials = 0;
      await read(readCredentials, readQuotas, readCosts);
    },
    stop: () => disposers.forEach((dispose) => dispose()),
  };
}
