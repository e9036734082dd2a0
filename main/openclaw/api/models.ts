// Models, their providers' credentials, and the gateway's tests of them.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import type { Link } from '../connection/connection.ts';
import { ofDefaultAgent } from './agents.ts';
import { hint, method } from './call.ts';
import { NO_ROWS, flag, listOf, number, optionalObject, rowsOf, text, type Rows } from './shapes.ts';

const model = z.object({
  id: z.string(),
  provider: z.string(),
  /** Which runs use it: `default`, or `fallback#1` and so on. */
  tags: listOf(z.string()),
  available: flag,
  unavailableReason: text,
  unavailableUntil: number,
});
export type Model = z.output<typeof model>;

/** One way to connect a provider. */
export const setupOption = z.object({
  id: z.string(),
  brandId: text,
  groupLabel: text,
  label: z.string(),
  hint: text,
  kind: text,
  modelTarget: text,
});
export type SetupOption = z.output<typeof setupOption>;

const credential = z.object({
  provider: z.string(),
  displayName: text,
  /** ok, static, expiring, expired or missing. */
  status: text,
  expiry: optionalObject({ at: z.number() }),
  apiKey: z.unknown().optional(),
  profileOrder: listOf(z.string()),
  profiles: listOf(z.object({ profileId: z.string(), type: z.string(), source: text })),
});
export type ProviderCredential = z.output<typeof credential>;

export const authStatus = z.object({
  /** The lists are then empty, and not because there is nothing. */
  unavailable: z.unknown().optional(),
  providers: rowsOf(credential, 'provider'),
  providerCapabilities: listOf(
    z.object({
      provider: z.string(),
      apiKeySupported: flag,
      quickApiKeySetup: flag,
      loginOptions: listOf(setupOption),
    }),
  ),
});
export type AuthStatus = z.output<typeof authStatus>;

const verdict = z.object({ ok: flag, status: text, error: text });
const probed = verdict.extend({ results: listOf(verdict.extend({ profileId: text })) });
const verified = verdict.extend({ modelRef: text });

const list = method({
  name: 'models.list',
  params: ['view', 'agentId'],
  reply: z.object({ models: rowsOf(model) }),
});
const status = method({
  name: 'models.authStatus',
  params: ['agentId'],
  optional: ['refresh'],
  reply: authStatus,
});
const setApiKey = method({
  name: 'models.authSetApiKey',
  params: ['agentId', 'provider', 'apiKey'],
  reply: z.object({ profileId: z.string() }),
  timeoutMs: 120_000,
});
const logout = method({
  name: 'models.authLogout',
  params: ['agentId', 'provider', 'profileIds'],
  timeoutMs: 120_000,
});
// These wait long enough for the gateway to use up its own retries, which it does for a test as for any run.
const probe = method({
  name: 'models.probe',
  params: ['provider', 'profileId', 'agentId', 'timeoutMs'],
  reply: probed,
  timeoutMs: 150_000,
});
const verify = method({
  name: 'openclaw.setup.verify',
  params: ['agentId', 'modelTarget'],
  reply: verified,
  timeoutMs: 180_000,
});

export const NO_AUTH: AuthStatus = { providers: NO_ROWS, providerCapabilities: [] };

export const canListModels = list.isOffered;
export const canReadAuthStatus = status.isOffered;
export const canStoreApiKey = setApiKey.isOffered;
export const canProbeProvider = probe.isOffered;
export const canVerifyModel = verify.isOffered;
export const onModelsChanged = hint('chat.metadata.changed');

/** With no agent, the default one's. */
export async function listModels(link: Link, agentId?: string): Promise<Rows<Model>> {
  const ask = (id?: string): ReturnType<typeof list> => list(link, { view: 'configured', agentId: id });
  return (await (agentId ? ask(agentId) : ofDefaultAgent(link, ask))).models;
}

/** Those that the agent has a credential for, as `provider/model`. An allowlist, which is only for `/model`, hides none. */
export async function listUsableModels(link: Link, agentId: string): Promise<string[]> {
  const { models } = await list(link, { view: 'all', agentId });
  return models.rows.flatMap(({ provider, id, available }) =>
    available ? `${provider}/${id.startsWith(`${provider}/`) ? id.slice(provider.length + 1) : id}` : [],
  );
}

/** With no agent, the default one's. Without `refresh`, it may lack a profile that a wizard has stored. */
export function readAuthStatus(
  link: Link,
  agentId?: string,
  timeoutMs?: number,
  refresh?: true,
): Promise<AuthStatus> {
  const ask = (id?: string): Promise<AuthStatus> => status(link, { agentId: id, refresh }, timeoutMs);
  return agentId ? ask(agentId) : ofDefaultAgent(link, ask);
}

/** Resolves to the id of the auth profile that holds it. */
export const storeApiKey = async (
  link: Link,
  params: { provider: string; apiKey: string; agentId?: string },
): Promise<string> => (await setApiKey(link, params)).profileId;

export const removeAuthProfile = async (
  link: Link,
  { profileId, ...params }: { provider: string; profileId: string; agentId?: string },
): Promise<void> => void (await logout(link, { ...params, profileIds: [profileId] }));

/** One short call for each of the provider's credentials. The gateway chooses the model. */
export const probeProvider = (
  link: Link,
  params: { provider: string; agentId: string; timeoutMs: number; profileId?: string },
): Promise<z.output<typeof probed>> => probe(link, params);

/** One short call by the route of a real run. It tells nothing until its last retry. */
export const verifyModel = (link: Link, agentId: string): Promise<z.output<typeof verified>> =>
  verify(link, { agentId });

/** The same of the agent's utility model, which is that provider's. A gateway that cannot be asked for it tests the provider. */
export const verifyUtilityModel = (
  link: Link,
  agentId: string,
  provider: string,
): Promise<z.output<typeof verdict>> =>
  verify(link, { agentId, modelTarget: 'utility' }).catch(async (error) => {
    if (!messageOf(error).includes("unexpected property 'modelTarget'")) throw error;
    const result = await probeProvider(link, { provider, agentId, timeoutMs: 60_000 });
    return { ...result, ok: result.status === 'ok' };
  });
