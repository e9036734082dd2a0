// Each agent's command policy as OpenClaw works it out: the stricter of its config and its exec approvals.
import { entriesOf, get, textAt, type Json } from '../../openclaw/config/tree.ts';
import { isWildcard } from './allowed-commands.ts';
import { ASKS, SECURITIES, type Approvals, type Settings } from './approvals.ts';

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
}

/** What the exec approvals alone say. */
export type HostPolicy = Pick<Policy, keyof Settings>;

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

export function hostPolicyOf({ agents, defaults, usualFallback }: Approvals, agent: string): HostPolicy {
  const field = <Name extends keyof Settings>(name: Name): Settings[Name] =>
    agents.get(agent)?.[name] ?? agents.get('*')?.[name] ?? defaults[name];
  return {
    security: field('security') ?? 'full',
    ask: field('ask') ?? 'off',
    askFallback: field('askFallback') ?? usualFallback,
    autoAllowSkills: field('autoAllowSkills') ?? false,
  };
}

/** Older configs have a list, and one with neither has the main agent alone. */
function agentsIn(config: Json): [id: string, entry: Json][] {
  const list = get(config, 'agents.list');
  const listed = (Array.isArray(list) ? list : []).map((entry): [string, Json] => [
    textAt(entry, 'id') ?? 'main',
    entry,
  ]);
  const named = [entriesOf(get(config, 'agents.entries')), listed].find(({ length }) => length);
  return (named ?? [['main', {}]]).map(([id, entry]) => [id.trim().toLowerCase(), entry]);
}

export const policiesOf = (config: Json, approvals: Approvals): Policy[] =>
  agentsIn(config).map(([agent, entry]) => {
    const host = hostPolicyOf(approvals, agent);
    let { security, ask } = host;
    let mode: Json | undefined;
    for (const layer of [get(config, 'tools.exec'), get(entry, 'tools.exec')]) {
      const [ofMode, ofSecurity, ofAsk] = [
        MODES.get(get(layer, 'mode')),
        SECURITIES.find((value) => value === get(layer, 'security')),
        ASKS.find((value) => value === get(layer, 'ask')),
      ];
      if (ofMode ?? ofSecurity ?? ofAsk) mode = get(layer, 'mode');
      [security, ask] = ofMode ?? [ofSecurity ?? security, ofAsk ?? ask];
    }
    security = stricter(SECURITIES, security, host.security);
    ask = stricter(ASKS, ask, host.ask);
    const lists = [agent, '*'].flatMap((name) => approvals.agents.get(name)?.allowlist ?? []);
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
    };
  });

/** With `security: full`, nothing is a miss, so `on-miss` never asks. */
export const isUnasked = ({ security, ask, wildcard }: Policy): boolean =>
  ask !== 'always' && (security === 'full' || (security === 'allowlist' && wildcard));

/** A looser policy has every power of a stricter one, so that only loosening is ever news. */
export function powersOf({ security, ask, askFallback, autoAllowSkills, reviewer }: Policy): string[] {
  if (security === 'deny') return [];
  const any = security === 'full' && ask !== 'always';
  const powers = {
    some: true,
    any,
    listed: ask !== 'always' || askFallback !== 'deny',
    reviewer: any || reviewer,
    skills: any || (autoAllowSkills && ask !== 'always'),
    unanswered: any || askFallback === 'full',
  };
  return Object.entries(powers).flatMap(([power, isHeld]) => (isHeld ? power : []));
}
