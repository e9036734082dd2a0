// The WebSocket to the gateway: it reconnects, and tries credentials without repeating a refused one.
import { GatewayClient, type GatewayClientOptions } from '@openclaw/gateway-client';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Dispose, type Watched } from '../../../common/observable.ts';
import { coalesce, createTimer } from '../../../common/tasks.ts';
import { clip, visible } from '../../../common/text.ts';
import { isUnknownMethod } from '../api/errors.ts';
import { trackClockOffset } from './clock-offset.ts';
import type { Credential } from './credentials.ts';
import { SCOPES, trackHindrances, type Hindrance } from './hindrance.ts';

export interface ConnectionState {
  phase: 'waiting' | 'connected' | 'refused' | 'pairing' | 'incompatible';
  problem?: string;
  version?: string;
  /** By our clock. */
  startedAt?: number;
  /** Read it through `api/clock.ts`. A change has every list read again. */
  clockAheadMs?: number;
  /** It keeps the connection while it finishes its work before a restart or a stop, and refuses most requests. */
  draining?: boolean;
  hindrance?: Hindrance;
  /** How many methods it has. It falls when one that it advertised turns out to be unknown. */
  methodCount?: number;
  /** Counts connections, so that each new one is a change. */
  session: number;
}

export interface Target {
  options: GatewayClientOptions;
  /** Tried in order, each at most once. */
  credentials(): AsyncIterable<Credential>;
}

/** What features hold of the gateway, and hand to the functions in `openclaw/api`. */
export interface Link {
  state: Watched<ConnectionState>;
  /** Our id among its paired devices, where we connect as one. */
  deviceId(): string | undefined;
}

/** While it is not, it offers no method, which says nothing about the release. */
export const isConnected = (link: Link): boolean => link.state.get().phase === 'connected';

/** Methods and events by their names. Only `openclaw/api` sees this side of a link. */
export interface Wire {
  /** Whether the connected gateway advertises a method, and has not refused it as unknown since. */
  has(method: string): boolean;
  request(method: string, params?: object, timeoutMs?: number): Promise<unknown>;
  /** Listeners outlast reconnects, so they are always in place before anything is listed. */
  onEvent(listener: (event: string, payload: unknown) => void): Dispose;
}

export interface Connection extends Link {
  /** The credential that the gateway accepted. */
  accepted(): Credential | undefined;
  /** Whether it has answered a request within the last moments, or answers one now. */
  answers(): Promise<boolean>;
  /** Tries now, with any credential that has not been refused. */
  poke(): void;
  /** Drops the connection and tries every credential once more. */
  reset(): void;
  stop(): void;
}

interface Live {
  client: GatewayClient;
  methods: Set<string>;
  credential: Credential;
  /** Requests wait for it. */
  settled: Promise<unknown>;
}

const PROTOCOLS = { minProtocol: 3, maxProtocol: 4 };
const LONGEST_WAIT_MS = 5000;
/** Longer than the time between readings of the channels, so that an idle gateway is asked nothing more. */
const RECENT_MS = 16_000;
const ANSWER_MS = 2000;
const REQUEST_MS = 15_000;
/** The gateway answers it from memory. */
const CHEAPEST_METHOD = 'last-heartbeat';
/** After a refusal: once soon, in case the gateway was applying a new token just then; then well within
 * OpenClaw's limit of ten failures a minute. */
const REFUSED_WAITS_MS = [5000, 45_000];

export const sameSecret = (a: Credential, b: Credential): boolean =>
  a.token === b.token && a.password === b.password;

const detailsOf = (error: unknown): { code?: string; reason?: string } | undefined =>
  (error as { details?: object }).details;

/**
 * The gateway sends its hello before its handshake is over, and hangs up if over 15 frames, or a large one,
 * come meanwhile. Any reply, a refusal too, shows that it is over, so one request goes ahead of the rest.
 */
const endOfHandshake = (client: GatewayClient): Promise<unknown> =>
  client.request(CHEAPEST_METHOD, {}, { timeoutMs: REQUEST_MS }).catch(() => {});

/** `dial` gives nothing while there is no gateway to talk to. `lost` is told of each drop. */
export function createConnection(
  dial: () => Promise<Target | undefined>,
  lost: () => void,
): Connection & Wire {
  const state = observable<ConnectionState>({ phase: 'waiting', session: 0 });
  const listeners = new Set<(event: string, payload: unknown) => void>();
  let live: Live | undefined;
  let deviceId: string | undefined;
  let opening: GatewayClient | undefined;
  let refused: Credential[] = [];
  let refusals = 0;
  /** A wait after a refusal is running; pokes must neither shorten nor lengthen it. */
  let roundPending = false;
  let misses = 0;
  const refusedForDrain = new Set<string>();
  const hindrances = trackHindrances();
  const clock = trackClockOffset();
  let answeredAt = -Infinity;
  let stopped = false;

  const lasting = () => ({ session: state.get().session, clockAheadMs: clock.aheadMs() });
  const wait = (phase: ConnectionState['phase'], ms: number, problem?: string): void => {
    state.set({ phase, problem, ...lasting() });
    retry.set(ms);
  };
  const waitAgain = (problem?: string): void =>
    wait('waiting', Math.min(100 * 2 ** misses++, LONGEST_WAIT_MS), problem);

  /** One client per attempt: its own reconnecting would repeat a credential that has since changed. */
  function open(target: Target, credential: Credential): Promise<void> {
    return new Promise((resolve, reject) => {
      const greeted = clock.asking('connect');
      const emit = (event: string, payload?: unknown): void => {
        if (live?.client !== client) return;
        hindrances.heard(event, payload);
        clock.heard(event, payload);
        publishFindings();
        for (const listener of listeners) listener(event, payload);
      };
      const ended = (error: Error): void => {
        reject(error);
        client.stop();
        if (live?.client !== client) return;
        live = undefined;
        refused = [];
        lost();
        waitAgain();
      };
      const client: GatewayClient = new GatewayClient({
        ...PROTOCOLS,
        clientDisplayName: 'Clawtray',
        scopes: SCOPES,
        // Unless some client says that it shows approvals, the gateway ends them at once, undecided.
        caps: ['approvals', 'exec-approvals', 'plugin-approvals'],
        deviceIdentity: null,
        token: credential.token,
        password: credential.password,
        ...target.options,
        onHelloOk(hello) {
          if (!Array.isArray(hello?.features?.methods))
            return ended(new Error(t('The gateway’s handshake is malformed.')));
          const methods = new Set(hello.features.methods);
          live = { client, credential, methods, settled: endOfHandshake(client) };
          deviceId = target.options.deviceIdentity?.deviceId;
          misses = refusals = 0;
          refusedForDrain.clear();
          const version = clip(visible(String(hello.server?.version)), 40);
          hindrances.greeted(hello);
          greeted(hello);
          state.set({
            phase: 'connected',
            version,
            startedAt: Date.now() - (hello.snapshot?.uptimeMs ?? Date.now()),
            clockAheadMs: clock.aheadMs(),
            methodCount: methods.size,
            hindrance: hindrances.current(),
            session: state.get().session + 1,
          });
          // It was announced before we were there.
          if (hello.snapshot?.updateAvailable) emit('update.available', hello.snapshot);
          resolve();
        },
        onEvent: ({ event, payload }) => emit(event, payload),
        onGap: () => emit('gap'),
        onConnectError: ended,
        onClose: (code, reason, info) => ended(info?.connectError ?? new Error(`${code} ${reason}`)),
      });
      opening = client;
      client.start();
    });
  }

  async function connect(target: Target): Promise<void> {
    for await (const credential of target.credentials()) {
      if (stopped) return;
      if (refused.some((other) => sameSecret(other, credential))) continue;
      try {
        return await open(target, credential);
      } catch (error) {
        const code = String(detailsOf(error)?.code);
        if (code === 'PAIRING_REQUIRED') {
          const advice = t(
            'Waiting to be paired. On the gateway’s computer, approve “Clawtray” (openclaw devices list).',
          );
          return wait('pairing', LONGEST_WAIT_MS, advice);
        }
        if (code === 'PROTOCOL_MISMATCH' || /protocol mismatch/.test(messageOf(error))) {
          return wait(
            'incompatible',
            60_000,
            t(
              'Clawtray supports protocol versions 3 and 4, and this gateway uses another. Update Clawtray, or OpenClaw if it is old.',
            ),
          );
        }
        if (!/^(AUTH_|DEVICE_IDENTITY_REQUIRED)/.test(code)) throw error;
        refused.push(credential);
      }
    }
    if (state.get().phase === 'refused' && refused.length && roundPending) return;
    roundPending = true;
    wait(
      'refused',
      REFUSED_WAITS_MS[Math.min(refusals++, 1)]!,
      t('The gateway does not accept the configured credential.'),
    );
  }

  const attempt = coalesce(async () => {
    if (live || stopped) return;
    try {
      const target = await dial();
      if (target) return await connect(target);
      refused = [];
      waitAgain();
    } catch (error) {
      waitAgain(clip(visible(messageOf(error)), 300));
    }
  });
  const retry = createTimer(() => {
    if (roundPending) refused = [];
    roundPending = false;
    void attempt();
  });

  function publishFindings(): void {
    if (live) state.patch({ hindrance: hindrances.current(), clockAheadMs: clock.aheadMs() });
  }

  function setDraining(draining: boolean): void {
    if (!draining) refusedForDrain.clear();
    state.patch({ draining });
  }

  function drop(): void {
    live = undefined;
    opening?.stop();
    state.set({ phase: 'waiting', ...lasting() });
  }

  return {
    state,
    has: (method) => live?.methods.has(method) ?? false,
    accepted: () => live?.credential,
    deviceId: () => deviceId,
    async request(method, params = {}, timeoutMs = REQUEST_MS) {
      const asked = live;
      await asked?.settled;
      if (!live || live !== asked) throw new Error(t('The gateway is not connected. Try again once it is.'));
      const { client } = live;
      try {
        const answered = clock.asking(method);
        const reply = await client.request(method, params, { timeoutMs });
        answered(reply);
        answeredAt = performance.now();
        hindrances.answered(method);
        // The restart was called off.
        if (refusedForDrain.has(method)) setDraining(false);
        return reply;
      } catch (error) {
        if (live?.client === client && detailsOf(error)?.reason === 'gateway-restarting') {
          refusedForDrain.add(method);
          setDraining(true);
        }
        if (live?.client === client && isUnknownMethod(error) && live.methods.delete(method))
          state.patch({ methodCount: live.methods.size });
        if (live?.client === client) hindrances.refused(method, messageOf(error), detailsOf(error)?.reason);
        throw error;
      } finally {
        publishFindings();
      }
    },
    onEvent(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
    async answers() {
      const isRecent = (): boolean => live !== undefined && performance.now() - answeredAt < RECENT_MS;
      if (!isRecent() && this.has(CHEAPEST_METHOD))
        await this.request(CHEAPEST_METHOD, {}, ANSWER_MS).catch(() => {});
      return isRecent();
    },
    poke: () => void attempt(),
    reset() {
      if (live) drop();
      refused = [];
      void attempt();
    },
    stop() {
      stopped = true;
      retry.dispose();
      drop();
    },
  };
}
