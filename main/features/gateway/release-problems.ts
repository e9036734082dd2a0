// What Clawtray cannot do with this release of OpenClaw, or with where it keeps its state. The gateway itself works.
import { t } from '../../../common/i18n.ts';
import { compact } from '../../../common/lists.ts';
import { button, stepToRun } from '../../../common/problems.ts';
import { missingAbilities } from '../../openclaw/api/abilities.ts';
import { isInPostgres } from '../../openclaw/database/engine.ts';
import { OLDEST_SUPPORTED, isTooOld } from '../../openclaw/supported.ts';
import type { GatewayProblem } from './fixes.ts';
import type { GatewayDeps } from './index.ts';

const route = { page: 'status' } as const;

const tooOld = (version: string, isLocal: boolean): GatewayProblem => ({
  id: 'openclaw-too-old',
  severity: 'attention',
  title: t('OpenClaw {version} is too old for Clawtray', { version }),
  cause: t(
    'New senders, the access list and the command policy may not be shown. Update OpenClaw to {oldest} or later.',
    { oldest: OLDEST_SUPPORTED },
  ),
  nextStep: isLocal ? stepToRun('clawtray update') : t('Update it on the gateway’s computer.'),
  route,
  notice: { key: `openclaw-too-old:${version}` },
});

const lacking = (abilities: string[]): GatewayProblem => ({
  id: 'gateway-lacks-methods',
  severity: 'advice',
  headline: true,
  title: t('Some of Clawtray’s features do not work with this version of OpenClaw'),
  cause: [
    t('With this gateway, Clawtray cannot do the following:'),
    ...abilities.map((words) => `• ${words}`),
  ].join('\n'),
  fix: button('dashboard', t('Dashboard'), 'openDashboard'),
  nextStep: t('Use OpenClaw’s dashboard for these, and check for a newer Clawtray.'),
  route,
});

const inServer = (): GatewayProblem => ({
  id: 'state-in-postgres',
  severity: 'advice',
  headline: true,
  title: t('Clawtray cannot read what OpenClaw stores in PostgreSQL'),
  cause: t(
    'Clawtray cannot list or revoke approved senders, move the keys of auth profiles to the keychain, list installed plugins, or make a backup before an update.',
  ),
  route,
});

export function releaseProblems({ gateway, config, version }: GatewayDeps): GatewayProblem[] {
  const isLocal = !('target' in gateway);
  if (isTooOld(version())) return [tooOld(version()!, isLocal)];
  const missing = missingAbilities(gateway.link);
  return compact([
    missing.length > 0 && lacking(missing),
    isLocal && isInPostgres(config.value()) && inServer(),
  ]);
}
