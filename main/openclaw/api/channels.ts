// Chat accounts: how each is, starting and stopping one, and linking one by QR code.
import { z } from 'zod';
import type { Link } from '../connection/connection.ts';
import { method } from './call.ts';
import { flag, json, listOf, number, optionalObject, rowsOf, text, unknownRow } from './shapes.ts';

const strictFlag = z.boolean().nullish();
const account = z.object({
  accountId: z.string(),
  name: text,
  enabled: strictFlag,
  configured: strictFlag,
  linked: strictFlag,
  running: strictFlag,
  connected: strictFlag,
  restartPending: flag,
  mode: text,
  healthState: text,
  lifecycle: text,
  lastError: text,
  lastStartAt: number,
  lastStopAt: number,
  lastOutboundAt: number,
  lastTransportActivityAt: number,
  /** Only when it is asked for, and from a plugin that has one. */
  probe: optionalObject({ ok: flag, status: number, error: text }),
});
export type AccountReport = z.output<typeof account>;

export interface AccountName {
  channel: string;
  accountId: string;
}

const report = z.object({
  channelLabels: z.record(z.string(), text).catch({}),
  channelAccounts: z.record(
    z.string(),
    z.union([
      rowsOf(account, 'accountId'),
      json.transform((raw) => ({ rows: [] as AccountReport[], unknown: [unknownRow(raw)] })),
    ]),
  ),
  /** Each names a channel whose state could not be had, and which may be missing from the rest. */
  warnings: listOf(z.string()),
});
const started = z.object({
  started: flag,
  outcome: optionalObject({ status: z.string(), reason: text }),
});
const login = z.object({
  connected: flag,
  qrDataUrl: text,
  sessionKey: text,
  message: z.string().catch(''),
});
export type LoginStep = z.output<typeof login>;

const status = method({
  name: 'channels.status',
  params: ['channel', 'probe', 'timeoutMs'],
  optional: ['channel'],
  reply: report,
});
// The gateway answers each of these with success, and says inside how it went.
const control = { params: ['channel', 'accountId'], timeoutMs: 60_000 } as const;
const start = method({ name: 'channels.start', ...control, reply: started });
const stop = method({ name: 'channels.stop', ...control, reply: z.object({ stopped: flag }) });
const logout = method({ name: 'channels.logout', ...control, reply: z.object({ loggedOut: flag }) });

export const LOGIN_WAIT_MS = 30_000;
const ofLogin = { reply: login, timeoutMs: 2 * LOGIN_WAIT_MS, unlisted: true };
const loginStart = method({
  name: 'web.login.start',
  params: ['channel', 'accountId', 'force', 'timeoutMs'],
  ...ofLogin,
});
const loginWait = method({
  name: 'web.login.wait',
  params: ['channel', 'accountId', 'timeoutMs', 'sessionKey', 'currentQrDataUrl'],
  ...ofLogin,
});

export const canReadChannels = status.isOffered;
export const canStartAccounts = start.isOffered;

export const readChannels = (link: Link): Promise<z.output<typeof report>> => status(link);

const PROBE_MS = 10_000;

/** Has the gateway try each of the channel's accounts at its server, with the secrets that it has now. */
export const probeAccounts = async (link: Link, channel: string): Promise<AccountReport[]> =>
  (await status(link, { channel, probe: true, timeoutMs: PROBE_MS }, 4 * PROBE_MS)).channelAccounts[channel]
    ?.rows ?? [];

export const startAccount = (link: Link, name: AccountName): Promise<z.output<typeof started>> =>
  start(link, name);

/** Resolves to false if the gateway says that it has not stopped. */
export const stopAccount = async (link: Link, name: AccountName): Promise<boolean> =>
  (await stop(link, name)).stopped !== false;

/** Resolves to false if the gateway says that a login is left. */
export const logOutAccount = async (link: Link, name: AccountName): Promise<boolean> =>
  (await logout(link, name)).loggedOut !== false;

/** `force` deletes the present link first. `next` waits for the scan, or for another code than the one given. */
export async function startLogin(
  link: Link,
  name: AccountName,
  force: boolean,
): Promise<{ first: LoginStep; next(code: string): Promise<LoginStep> }> {
  let which: Partial<AccountName> = name;
  const begin = (): Promise<LoginStep> => loginStart(link, { ...which, force, timeoutMs: LOGIN_WAIT_MS });
  const first = await begin().catch((error: Error) => {
    // A gateway that cannot be told the channel uses WhatsApp's login.
    if (name.channel !== 'whatsapp' || !error.message.includes("unexpected property 'channel'")) throw error;
    which = { accountId: name.accountId };
    return begin();
  });
  const next = (code: string): Promise<LoginStep> =>
    loginWait(link, {
      ...which,
      timeoutMs: LOGIN_WAIT_MS,
      sessionKey: first.sessionKey ?? undefined,
      currentQrDataUrl: code.startsWith('data:') ? code : undefined,
    });
  return { first, next };
}
