// Each agent's command policy as a row.
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import type { Json } from '../../base/json.ts';
import type { ExecApprovals } from '../../openclaw/api/exec-approvals.ts';
import { agentNameIn } from '../../openclaw/config/agents.ts';
import type { AskFirst } from './ask-first.ts';
import { digestOf, type Grant } from './grant.ts';
import { paragraph } from './plain.ts';
import { hostPolicyOf, isUnasked, policiesOf, powersOf, type Policy } from './policy.ts';

function titleOf(policy: Policy): string {
  if (policy.unknown.length) return t('Clawtray cannot tell whether commands run without asking');
  if (policy.security === 'deny') return t('Commands are turned off');
  if (isUnasked(policy)) return t('Commands run without asking');
  if (policy.reviewer) return t('A model decides which commands run');
  if (policy.ask === 'off') return t('Only always-allowed commands run');
  if (policy.askFallback === 'full') return t('Commands run if nobody answers');
  return policy.ask === 'always'
    ? t('You are asked before every command')
    : t('You are asked before commands run');
}

function detailOf(policy: Policy, config: Json): string {
  const agent = nameOf(agentNameIn(config, policy.agent));
  const { security, ask, wildcard, autoAllowSkills, sandboxed, unknown } = policy;
  if (unknown.length)
    return t(
      'The agent {agent} has a setting that this version of Clawtray does not recognise: {settings}.',
      {
        agent,
        settings: unknown.map(([name, value]) => `${name} ${nameOf(JSON.stringify(value))}`).join(', '),
      },
    );
  const usesLists = security === 'allowlist' && ask !== 'always';
  return paragraph(
    t('For the agent {agent}, whose settings are security “{security}” and ask “{ask}”.', {
      agent,
      security,
      ask,
    }),
    usesLists && wildcard && t('An always-allowed pattern matches every command.'),
    usesLists && !wildcard && ask === 'on-miss' && t('Always-allowed commands run without asking.'),
    usesLists && autoAllowSkills && t('Programs that a skill declares run without asking.'),
    sandboxed && t('Commands inside the agent’s sandbox run without asking.'),
  );
}

export const policyGrants = (config: Json, approvals: ExecApprovals, askFirst: AskFirst): Grant[] =>
  policiesOf(config, approvals).map((policy) => ({
    kind: 'policy',
    key: [policy.agent],
    title: titleOf(policy),
    detail: detailOf(policy, config),
    powers: powersOf(policy),
    headline: policy.unknown.length ? titleOf(policy) : undefined,
    isUncertain: policy.unknown.length > 0,
    subjects: [SUBJECTS.policy],
    goesWith: [SUBJECTS.policy],
    unasked:
      isUnasked(policy) || policy.reviewer || policy.askFallback === 'full' || policy.unknown.length > 0,
    asks: policy.security !== 'deny' && policy.ask !== 'off' && !isUnasked(policy),
    config: { basis: digestOf(hostPolicyOf(approvals, policy.agent)) },
    revoke: (_turn, accepted) => askFirst.tighten(config, [policy.agent], accepted),
  }));
