// Each agent's command policy as OpenClaw works it out: the stricter of its config and its exec approvals.
import { get, textAt, type Json } from '../../base/json.ts';
import type { ExecApprovals, PolicySettings } from '../../openclaw/api/exec-approvals.ts';
import { agentsOf } from '../../openclaw/config/agents.ts';
import { isWildcard } from './allowed-commands.ts';

const SECURITIES = ['deny', 'allowlist', 'full'] as const;
const ASKS = ['always', 'on-miss', 'off'] as const;
export type Security = (typeof SECURITIES)[number];
export type Ask = (typeof ASKS)[number];

export interface Policy {
  agent: string;
  security: Security;
  ask: Ask;
  /** What applies when nobody answers. */
  askFallback: Security;
  autoAllowSkills: boolean;
  /** A model decides on what is not listed, and asks only when in doubt. */
  reviewer: boolean;
  /** An allowlist entry matches every program. */
  wildcard: boolean;
  sandboxed: boolean;
  /** The settings whose values Clawtray does not know. Each is taken for the loosest that it could be. */
  unknown: [setting: string, value: Json][];
}

/** What the exec approvals alone say. */
export type HostPolicy = Pick<Policy, keyof PolicySettings>;

const MODES = new Map<unknown, [Security, Ask]>([
  ['deny', ['deny', 'off']],
  ['allowlist', ['allowlist', 'off']],
  ['ask', ['allowlist', 'on-miss']],
  ['auto', ['allowlist', 'on-miss']],
  ['full', ['full', 'off']],
]);

/** Both lists run from strict to loose. */
export const stricter = <T>(order: readonly T[], a: T, b: T): T =>
  order.indexOf(a) <= order.indexOf(b) ? a : b;

/** Each setting's values, from strict to loose. */
export const ORDERS: Record<keyof HostPolicy, readonly Json[]> = {
  security: SECURITIES,
  ask: ASKS,
  askFallback: SECURITIES,
  autoAllowSkills: [false, true],
};
const FIELDS = Object.keys(ORDERS) as (keyof HostPolicy)[];
const USUAL: HostPolicy = { security: 'full', ask: 'off', askFallback: 'deny', autoAllowSkills: false };

const writtenFor = (
  { agents, defaults, builtIn }: ExecApprovals,
  agent: string,
  field: keyof HostPolicy,
): Json =>
  agents.get(agent)?.[field] ?? agents.get('*')?.[field] ?? defaults[field] ?? builtIn[field] ?? USUAL[field];

export function hostPolicyOf(approvals: ExecApprovals, agent: string): HostPolicy {
  const values = FIELDS.map((field) => {
    const value = writtenFor(approvals, agent, field);
    return [field, ORDERS[field].includes(value) ? value : ORDERS[field].at(-1)];
  });
  return Object.fromEntries(values);
}

const ifUnknown = (name: string, value: Json | undefined, known: readonly unknown[]): Policy['unknown'] =>
  value == null || known.includes(value) ? [] : [[name, value]];

function unknownIn(approvals: ExecApprovals, agent: string, layers: (Json | undefined)[]): Policy['unknown'] {
  const ofConfig = Object.entries({ mode: [...MODES.keys()], security: SECURITIES, ask: ASKS });
  const configured = (key: string): Json | undefined =>
    layers.map((layer) => get(layer, key)).findLast((value) => value != null);
  return [
    ...ifUnknown('version', approvals.version, [1]),
    ...FIELDS.flatMap((field) => ifUnknown(field, writtenFor(approvals, agent, field), ORDERS[field])),
    ...ofConfig.flatMap(([key, known]) => ifUnknown(`tools.exec.${key}`, configured(key), known)),
  ];
}

/** A config that names no agent has the main one alone. */
function agentsIn(config: Json): [id: string, entry: Json][] {
  const named = agentsOf(config).map(([id, entry]): [string, Json] => [id.trim().toLowerCase(), entry]);
  return named.length ? named : [['main', {}]];
}

export const policiesOf = (config: Json, approvals: ExecApprovals): Policy[] =>
  agentsIn(config).map(([agent, entry]) => {
    const host = hostPolicyOf(approvals, agent);
    let { security, ask } = host;
    let mode: Json | undefined;
    const layers = [get(config, 'tools.exec'), get(entry, 'tools.exec')];
    for (const layer of layers) {
      const ofMode = MODES.get(get(layer, 'mode'));
      const ofSecurity = SECURITIES.find((value) => value === get(layer, 'security'));
      const ofAsk = ASKS.find((value) => value === get(layer, 'ask'));
      if (ofMode ?? ofSecurity ?? ofAsk) mode = get(layer, 'mode');
      [security, ask] = ofMode ?? [ofSecurity ?? security, ofAsk ?? ask];
    }
    security = stricter(SECURITIES, security, host.security);
    ask = stricter(ASKS, ask, host.ask);
    const lists = [agent, '*'].flatMap((name) => approvals.agents.get(name)?.allowlist.rows ?? []);
    const sandbox = textAt(entry, 'sandbox.mode') ?? textAt(config, 'agents.defaults.sandbox.mode') ?? 'off';
    return {
      agent,
      security,
      ask,
      askFallback: stricter(SECURITIES, security, host.askFallback),
      autoAllowSkills: host.autoAllowSkills,
      reviewer: mode === 'auto' && security === 'allowlist' && ask === 'on-miss',
      wildcard: lists.some(isWildcard),
      sandboxed: sandbox !== 'off',
      unknown: unknownIn(approvals, agent, layers),
    };
  });

/** With `security: full`, nothing is a miss, so `on-miss` never asks. */
export const isUnasked = ({ security, ask, wildcard }: Policy): boolean =>
  ask !== 'always' && (security === 'full' || (security === 'allowlist' && wildcard));

/** A looser policy has every power of a stricter one, so that only loosening is ever news. */
export function powersOf(policy: Policy): string[] {
  const { security, ask, askFallback, autoAllowSkills, reviewer, unknown } = policy;
  if (security === 'deny' && !unknown.length) return [];
  const any = unknown.length > 0 || (security === 'full' && ask !== 'always');
  const powers = {
    some: true,
    any,
    listed: any || ask !== 'always' || askFallback !== 'deny',
    reviewer: any || reviewer,
    skills: any || (autoAllowSkills && ask !== 'always'),
    unanswered: any || askFallback === 'full',
  };
  return Object.entries(powers).flatMap(([power, isHeld]) => (isHeld ? power : []));
}
