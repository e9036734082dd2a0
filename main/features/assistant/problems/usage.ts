// Advice about providers' logins, spend, and runs that can be continued.
import { t } from '../../../../common/i18n.ts';
import { renewKeyRoute } from '../../../../common/pages.ts';
import { GATEWAY_PATIENCE_MS, button } from '../../../../common/problems.ts';
import { nameOf, visible } from '../../../../common/text.ts';
import { localDate } from '../../../../common/time.ts';
import { credentialLabel, dollars } from '../../../../common/wording/usage.ts';
import { agentOf } from '../record/keys.ts';
import type { StalledRun } from '../stalled-runs.ts';
import type { Provider, UsageState } from '../usage.ts';
import { about, type AssistantProblem, type Household } from './wording.ts';

const route = { page: 'status', focus: 'providers' } as const;

const stalledProblem = (household: Household, { sessionKey, at }: StalledRun): AssistantProblem => ({
  id: `run-stopped:${visible(sessionKey)}`,
  severity: 'advice',
  ...about(household, [agentOf({ key: sessionKey })], t('A run stopped because of a provider error')),
  cause: nameOf(sessionKey),
  fix: button('continue', t('Continue'), 'continueRun', { sessionKey }),
  route: { page: 'status' },
  notice: { key: `stalled:${sessionKey}:${at}` },
});

const loginProblem = ({ id, name, credential }: Provider): AssistantProblem => ({
  id: `provider-login:${nameOf(id)}`,
  severity: 'advice',
  title: `${name}: ${credentialLabel(credential!)}`,
  cause: t('When the login expires, the assistant cannot use this provider.'),
  fix: button('sign-in', t('Sign in again…'), 'open', renewKeyRoute(id)),
  nextStep: t('Sign in again with “openclaw models auth login”.'),
  route,
  notice: { key: `provider:${id}:${credential}` },
});

function spendProblems({ days }: UsageState, limit: number | null): AssistantProblem[] {
  const today = days?.find(({ date }) => date === localDate());
  if (!today || limit === null || today.cost < limit) return [];
  const amounts = { cost: dollars(today.cost), limit: dollars(limit) };
  return [
    {
      id: 'spend-over-limit',
      severity: 'advice',
      title: t('Today’s spend is over your limit'),
      cause: t('You have spent {cost} today, and your limit is {limit}. Nothing has been stopped.', amounts),
      route,
      notice: { key: `spend:${today.date}:${limit}` },
    },
  ];
}

export function unreadableProblems({ problem, unwatched }: UsageState): AssistantProblem[] {
  if (problem === null) return [];
  const id = 'usage-unreadable';
  return [
    {
      id,
      severity: unwatched ? 'attention' : 'advice',
      title: t('Providers and spend cannot be read'),
      cause: problem,
      fix: button('retry', t('Retry'), 'refreshUsage'),
      route,
      // Long enough for a second try to have failed too.
      notice: unwatched ? { key: id, afterMs: 2 * GATEWAY_PATIENCE_MS } : undefined,
    },
  ];
}

export const usageProblems = (
  household: Household,
  stalled: StalledRun[],
  usage: UsageState,
  dailyLimit: number | null,
): AssistantProblem[] => [
  ...stalled.map((run) => stalledProblem(household, run)),
  ...usage.providers
    .filter(({ credential }) => credential === 'expiring' || credential === 'expired')
    .map(loginProblem),
  ...spendProblems(usage, dailyLimit),
];
