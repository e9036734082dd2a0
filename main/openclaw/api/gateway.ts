// The gateway's own state: its health, work in hand, secrets, restart and news of a release.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { get, textAt } from '../../base/json.ts';
import type { Link } from '../connection/connection.ts';
import { event, method, ownEvent, type Subscribe } from './call.ts';
import { ifOffered } from './errors.ts';
import { NO_ROWS, flag, number, optionalObject, optionalRows, text } from './shapes.ts';

/** Follows the events which say that something is worth reading again. */
export type Hint = Subscribe<unknown>;

export interface BrokenPlugin {
  id: string;
  error: string;
  /** One that is installed and not in use harms nothing. */
  isInUse: boolean;
}

export interface Health {
  brokenPlugins: BrokenPlugin[];
}

const health = z
  .object({
    plugins: optionalObject({
      errors: optionalRows(z.object({ id: z.string(), error: text, activated: flag })),
      unavailable: optionalRows(z.object({ id: z.string(), diagnostic: optionalObject({ detail: text }) })),
    }),
  })
  .transform(({ plugins }): Health => {
    const broken = (id: string, error: string | null | undefined, isInUse = true): BrokenPlugin => ({
      id,
      error: error ?? t('The gateway gives no reason.'),
      isInUse,
    });
    const { errors = NO_ROWS, unavailable = NO_ROWS } = plugins ?? {};
    return {
      brokenPlugins: [
        ...errors.rows.map(({ id, error, activated }) => broken(id, error, activated !== false)),
        ...unavailable.rows.map(({ id, diagnostic }) => broken(id, diagnostic?.detail)),
        // A new kind of row is no problem, unless it tells of one.
        ...[...errors.unknown, ...unavailable.unknown]
          .filter(({ raw }) => get(raw, 'error') ?? get(raw, 'diagnostic'))
          .map(({ name, raw }) => broken(name, textAt(raw, 'error'), get(raw, 'activated') !== false)),
      ],
    };
  });
const release = z.object({ updateAvailable: z.object({ latestVersion: z.string() }).nullable() });
export type ReleaseNews = z.output<typeof release>;
const system = z.object({
  uptimeMs: number,
  processMemory: optionalObject({ rssBytes: number }),
});
const activity = z.object({
  safe: z.boolean(),
  blockers: optionalRows(z.object({ kind: text, message: z.string() })).transform(({ rows, unknown }) => [
    ...rows,
    ...unknown.map(({ name, raw }) => ({ kind: textAt(raw, 'kind'), message: name })),
  ]),
});
export type Activity = z.output<typeof activity>;

const getHealth = method({ name: 'health', reply: health });
const status = method({
  name: 'status',
  reply: z.object({
    degradedSecretOwners: optionalRows(z.object({ ownerKind: z.string(), ownerId: z.string() }), 'ownerId'),
  }),
  timeoutMs: 60_000,
});
export const readSystemInfo = method({ name: 'system.info', reply: system });
/** Has it resolve every reference again. */
export const reloadSecrets = method({ name: 'secrets.reload', timeoutMs: 130_000 });
export const readReleaseNews = method({ name: 'update.status', reply: release });
const preflight = method({ name: 'gateway.restart.preflight', reply: activity });
const restart = method({
  name: 'gateway.restart.request',
  params: ['reason'],
  reply: z.object({ ok: flag }).catch({}),
  // One that has just started is busy for seconds, and on Windows the alternative to its agreement is a kill.
  timeoutMs: 20_000,
});

export const canReadHealth = getHealth.isOffered;
export const canReadStatus = status.isOffered;
export const canReloadSecrets = reloadSecrets.isOffered;
export const canRequestRestart = restart.isOffered;

/** The gateway has dropped events, so anything may have changed. */
export const onGap = ownEvent('gap');
export const onHealth = event({ names: ['health'], payload: health });
export const onShutdown = event({
  names: ['shutdown'],
  payload: z
    .object({ restartExpectedMs: number })
    .transform(({ restartExpectedMs }) => (typeof restartExpectedMs === 'number' ? 'restart' : 'stop')),
});
export const onReleaseNews = event({ names: ['update.available'], payload: release });

export const readHealth = (link: Link, timeoutMs?: number): Promise<Health> =>
  getHealth(link, undefined, timeoutMs);

/** Its own judgment of whether it has work in hand. Nothing from a gateway that gives none. */
export const readActivity = (link: Link): Promise<Activity | undefined> => ifOffered(preflight(link));

/** Resolves to whether it agrees. It ends once its work is finished. */
export const requestRestart = async (link: Link): Promise<boolean> =>
  (await ifOffered(restart(link, { reason: 'Clawtray' })))?.ok === true;

/**
 * The accounts and providers whose secrets it could not resolve. A reload's own count of warnings will not do:
 * it includes every reference in a section that is merely switched off.
 */
export async function unresolvedSecretOwners(link: Link): Promise<string[]> {
  const { rows, unknown } = (await status(link)).degradedSecretOwners;
  return [
    ...rows.map(({ ownerKind, ownerId }) => `${ownerKind} ${ownerId}`),
    ...unknown.map(({ name }) => name),
  ];
}
