// The pages of the window.
export const PAGES = [
  'inbox',
  'status',
  'access',
  'config',
  'channels',
  'secrets',
  'settings',
  'setup',
] as const;
export type Page = (typeof PAGES)[number];

export interface Route {
  page: Page;
  /** The id of the element to go to. */
  focus?: string;
}

/** Opens the Status page, which asks before it runs OpenClaw's Doctor. */
export const doctorRoute: Route = { page: 'status', focus: 'doctor' };

/** These open the Status page with the dialog for a provider over it. */
export const chooseModelRoute: Route = { page: 'status', focus: 'choose-model' };
/** An empty name stands for the provider of the default model. */
export const renewKeyRoute = (provider: string): Route => ({
  page: 'status',
  focus: `renew:${provider.slice(0, 200)}`,
});
export const providerToRenew = ({ focus }: Route): string | undefined =>
  /^renew:(.*)/s.exec(focus ?? '')?.[1];

/** An empty `agentId` stands for the defaults. */
export interface ModelTarget {
  agentId: string;
  role: 'primary' | 'fallback';
}

/** The dialog for one agent's model, or for its fallbacks. */
export const agentModelRoute = (agentId: string, role: ModelTarget['role']): Route => ({
  page: 'status',
  focus: `model:${role}:${agentId.slice(0, 200)}`,
});
export function modelTargetOf({ focus }: Route): ModelTarget | undefined {
  const [, role, agentId = ''] = /^model:(primary|fallback):(.*)/s.exec(focus ?? '') ?? [];
  return role ? { agentId, role: role as ModelTarget['role'] } : undefined;
}
