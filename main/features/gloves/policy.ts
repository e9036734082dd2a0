// The operator's rules in `.gloves.toml`, read to choose a name and to say what will be refused. gloves enforces them.
import { z } from 'zod';
import { attempt } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { readToml } from './install.ts';

const texts = z.array(z.string()).default([]);
const rule = z.object({ refs: texts, paths: texts, operations: texts });
type Rule = z.output<typeof rule>;

const schema = z.object({
  defaults: z.object({ agent_id: z.string().optional() }).optional(),
  secrets: z.object({ acl: z.record(z.string(), rule).optional() }).optional(),
  agents: z.record(z.string(), z.object({ secrets: rule.optional() })).optional(),
});

export interface Policy {
  /** Who gloves takes a command to be from, unless it is told. */
  agent: string;
  /** With none, every agent may do everything. */
  acl: [agent: string, rule: Rule][];
}

export const NO_POLICY: Policy = { agent: 'default-agent', acl: [] };

const OUR_NAME = 'clawtray';

export function readPolicy(configFile: string | undefined): Policy {
  // With a file that cannot be read, gloves refuses every command, and says why.
  const config = configFile && attempt(() => schema.parse(readToml(configFile)));
  if (!config) return NO_POLICY;
  const acl = Object.entries(config.secrets?.acl ?? {});
  for (const [name, { secrets }] of Object.entries(config.agents ?? {}))
    if (secrets) acl.push([name, secrets]);
  return { agent: config.defaults?.agent_id ?? NO_POLICY.agent, acl };
}

/** Our own name, unless there is an ACL that lacks it: gloves would then refuse every decision. */
export const reviewerOf = ({ agent, acl }: Policy): string =>
  !acl.length || acl.some(([name]) => name === OUR_NAME) ? OUR_NAME : agent;

export function allows({ acl }: Policy, agent: string, operation: string, secret: string): boolean {
  const rules = acl.flatMap(([name, found]) => (name === agent ? [found] : []));
  const fits = (pattern: string): boolean =>
    pattern.endsWith('*') ? secret.startsWith(pattern.slice(0, -1)) : secret === pattern;
  return (
    !acl.length ||
    (rules.some(({ operations }) => operations.includes(operation)) &&
      rules.some(({ refs, paths }) => [...refs, ...paths].some(fits)))
  );
}

export const forbidden = (agent: string, operation: string): string =>
  t('gloves’ access list does not allow {agent} to “{operation}” this secret. The list is in .gloves.toml.', {
    agent: nameOf(agent),
    operation,
  });
