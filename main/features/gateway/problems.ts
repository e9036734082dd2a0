// Whenever the gateway is not serving us, one of these says why, so that other features need not repeat it.
import { t } from '../../../common/i18n.ts';
import { stepToRun } from '../../../common/problems.ts';
import { serviceLine, type ServiceStatus } from '../../../common/wording/services.ts';
import type { AuthReport } from '../../openclaw/connection/auth-report.ts';
import type { GatewayState } from '../../openclaw/connection/gateway.ts';
import type { ProblemOf } from '../feature.ts';
import type { GatewayCommands } from './commands.ts';

type GatewayProblem = ProblemOf<GatewayCommands>;

export interface GatewayFacts {
  services: ServiceStatus[];
  gateway: GatewayState;
  keychainProblem: string | undefined;
  isMovingSecrets: boolean;
}

/** The assistant cannot be had without these. */
const VITAL = ['gateway', 'tunnel'];

function startFix(service: ServiceStatus): Pick<GatewayProblem, 'fix' | 'nextStep'> {
  const { id } = service;
  const label = service.state === 'stopped' ? t('Start') : t('Retry');
  return {
    fix: { key: 'retry', label, command: { name: 'service', args: { id, verb: 'start' } } },
    nextStep: stepToRun(`clawtray start ${id}`),
  };
}

function serviceProblem(service: ServiceStatus, facts: GatewayFacts): GatewayProblem | undefined {
  const { id, label, state, reason, outage } = service;
  const problem: GatewayProblem = {
    id: `service:${id}`,
    severity: VITAL.includes(id) ? 'down' : 'attention',
    title: serviceLine(service),
    cause: reason ?? t('It is not running.'),
    route: { page: 'status', focus: id },
  };
  if (state === 'running') return undefined;
  if (state === 'starting' && service.blocked && facts.keychainProblem) {
    return {
      ...problem,
      title: t('{label} is waiting for the keychain', { label }),
      cause: facts.keychainProblem,
      fix: { key: 'retry', label: t('Retry'), command: { name: 'retryKeychain', args: {} } },
      route: { page: 'secrets' },
      // One notification, however many services wait.
      notice: { key: 'keychain' },
    };
  }
  // One notification for the whole outage, worded so that it stays true whether the restarts work or not.
  const ofOutage = outage !== null && {
    title: t('{label} is down', { label }),
    notice: { key: `outage:${id}:${outage}` },
  };
  if (id === 'gateway' && state === 'degraded' && facts.gateway.connection.draining)
    return { ...problem, title: `${label}: ${t('Stopping')}`, passing: 'service' };
  if (service.drainUntil !== null)
    return { ...problem, ...ofOutage, cause: t('It is finishing its work first.'), passing: 'service' };
  if (state === 'starting')
    return { ...problem, ...ofOutage, cause: reason ?? t('It is not ready yet.'), passing: 'service' };
  if (state === 'degraded') return degradedProblem({ ...problem, severity: 'attention' }, id, facts);
  // Only the gateway is missed when it was stopped on purpose or never set up.
  if (id !== 'gateway' && !ofOutage && (state === 'stopped' || state === 'absent')) return undefined;
  if (state === 'absent') return { ...problem, ...setupFix() };
  return { ...problem, ...ofOutage, ...startFix(service) };
}

const setupFix = (): Pick<GatewayProblem, 'fix' | 'nextStep'> => ({
  fix: { key: 'setup', label: t('Setup'), command: { name: 'open', args: { page: 'setup' } } },
  nextStep: stepToRun('clawtray setup'),
});

function degradedProblem(
  problem: GatewayProblem,
  id: string,
  { gateway, isMovingSecrets }: GatewayFacts,
): GatewayProblem | undefined {
  if (id !== 'gateway') return problem;
  // During a rotation the two credentials differ for a moment. Otherwise the credential's own problem tells.
  if (gateway.auth.matches === false) return isMovingSecrets ? { ...problem, passing: 'service' } : undefined;
  return gateway.connection.phase === 'incompatible'
    ? { ...problem, notice: { key: 'incompatible' } }
    : problem;
}

/** The one thing to do about the credential. Pasting one takes input, which the Status page asks for. */
function credentialFix(fix: AuthReport['fix']): Pick<GatewayProblem, 'fix' | 'nextStep'> {
  if (fix === null) return {};
  if (fix === 'paste')
    return {
      fix: { key: 'fix', label: t('Enter the token…'), command: { name: 'open', args: { page: 'status' } } },
    };
  const { label, inTerminal } = {
    restart: { label: t('Restart'), inTerminal: 'clawtray restart gateway' },
    'reinstall-service': {
      label: t('Reinstall the service'),
      inTerminal: 'openclaw gateway install --force',
    },
    generate: { label: t('Generate a token'), inTerminal: undefined },
    'forget-pasted': { label: t('Forget that copy'), inTerminal: undefined },
  }[fix];
  return {
    fix: { key: 'fix', label, command: { name: 'repairAuth', args: {} } },
    nextStep: inTerminal && stepToRun(inTerminal),
  };
}

function credentialProblem({ gateway: { auth }, isMovingSecrets }: GatewayFacts): GatewayProblem | undefined {
  const refused = auth.matches === false;
  if (isMovingSecrets || !(refused || auth.reason)) return undefined;
  return {
    id: 'gateway-credential',
    severity: refused ? 'attention' : 'advice',
    title: t('The gateway’s credential needs attention'),
    cause: auth.reason ?? t('The gateway does not accept the configured credential.'),
    ...credentialFix(auth.fix),
    route: { page: 'status' },
    notice: refused ? { key: `auth:${auth.fix}` } : undefined,
  };
}

export const gatewayProblems = (facts: GatewayFacts): GatewayProblem[] =>
  [credentialProblem(facts), ...facts.services.map((service) => serviceProblem(service, facts))].filter(
    (problem) => problem !== undefined,
  );
