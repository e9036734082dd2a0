// Reads providers' logins and quotas, and what each day has cost.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, watchPart, type Watched } from '../../../common/observable.ts';
import { coalesce, createTimer } from '../../../common/tasks.ts';
import { nameOf, safeLine } from '../../../common/text.ts';
import type { Context } from '../../base/context.ts';
import { onConfigChanged } from '../../openclaw/api/config.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import { readAuthStatus, type ProviderCredential } from '../../openclaw/api/models.ts';
import { NO_ROWS, type Rows } from '../../openclaw/api/shapes.ts';
import { readCosts, readQuotas, type Quota } from '../../openclaw/api/usage.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';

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
/** After a failure in the background. It doubles, up to the usual wait. */
const RETRY_MS = 5000;
const MOST_PARTIAL = 6;
const DAYS = 30;

type Reader = () => Promise<void>;

export function watchUsage({ settings, redactor }: Context, link: Link): Usage {
  const state = observable<UsageState>({ providers: [], days: null, problem: null, unwatched: false });
  let credentials: Rows<ProviderCredential> = NO_ROWS;
  let quotas: Rows<Quota> = NO_ROWS;
  let lookedAt = -Infinity;
  let partials = 0;
  let retries = 0;
  const failures = new Map<Reader, string>();
  const plain = (text: string): string => safeLine(text, redactor.redact, 200);

  function merged(): Provider[] {
    const known = [...new Set([...credentials.rows, ...quotas.rows].map(({ provider }) => provider))].map(
      (id): Provider => {
        const [auth, quota] = [
          credentials.rows.find(({ provider }) => provider === id),
          quotas.rows.find(({ provider }) => provider === id),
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
      },
    );
    const unknown = [...credentials.unknown, ...quotas.unknown].map(({ key: id, name }): Provider => ({
      id,
      name: nameOf(name),
      credential: null,
      expiresAt: null,
      note: t('Clawtray cannot describe it.'),
      windows: [],
    }));
    return [...known, ...unknown].filter(
      ({ id }, at, all) => all.findIndex((other) => other.id === id) === at,
    );
  }

  async function readCredentials(): Promise<void> {
    const { providers, unavailable } = await readAuthStatus(link);
    // The list is empty while the gateway works it out again.
    if (!unavailable) credentials = providers;
    state.patch({ providers: merged() });
  }

  async function refreshQuotas(): Promise<void> {
    quotas = await readQuotas(link);
    state.patch({ providers: merged() });
  }

  const refreshCosts = coalesce(async () => {
    const { days, isFinal } = await readCosts(link, DAYS);
    state.patch({ days });
    partials = isFinal ? 0 : partials + 1;
    if (partials && partials <= MOST_PARTIAL) again.set(PARTIAL_MS * 2 ** (partials - 1));
  });

  const watched = (): Reader[] =>
    settings.get().dailyLimit === null ? [readCredentials] : [readCredentials, refreshCosts];

  function publishFailures(): void {
    const ofWatched = watched().flatMap((reader) => failures.get(reader) ?? []);
    state.patch({
      problem: [...ofWatched, ...failures.values()][0] ?? null,
      unwatched: ofWatched.length > 0,
    });
  }

  async function attempt(reader: Reader): Promise<void> {
    try {
      // The gateway feature says what this gateway does not offer.
      await ifOffered(reader());
      failures.delete(reader);
    } catch (error) {
      if (isConnected(link) && !link.state.get().draining) failures.set(reader, plain(messageOf(error)));
    }
  }

  async function read(...readers: Reader[]): Promise<void> {
    if (!isConnected(link)) return;
    await Promise.all(readers.map(attempt));
    publishFailures();
    if (state.get().unwatched) background.set(Math.min(RETRY_MS * 2 ** retries++, BACKGROUND_MS));
    else retries = 0;
  }

  const again = createTimer(() => read(refreshCosts));
  const background = createTimer(() => {
    background.set(BACKGROUND_MS);
    void read(...watched());
  });

  function connectionChanged(): void {
    if (isConnected(link)) background.set(3000);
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
    onConfigChanged(link, () => background.set(3000)),
    background.dispose,
    again.dispose,
  ];

  return {
    state,
    async refresh() {
      const isFresh = performance.now() - lookedAt < FRESH_MS && !state.get().problem;
      if (!isConnected(link) || isFresh) return;
      lookedAt = performance.now();
      partials = 0;
      await read(readCredentials, refreshQuotas, refreshCosts);
    },
    stop: () => disposers.forEach((dispose) => dispose()),
  };
}
