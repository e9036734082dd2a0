// Whenever the gateway is not serving us, one of these says why, so that other features need not repeat it.
import { labelled, t } from '../../../common/i18n.ts';
import { button } from '../../../common/problems.ts';
import { serviceLine, type ServiceStatus } from '../../../common/wording/services.ts';
import type { GatewayState } from '../../openclaw/connection/gateway.ts';
import { credentialProblem, hindranceProblem } from './connection-problems.ts';
import { fixBy, fixToStart, type GatewayProblem } from './fixes.ts';

export interface GatewayFacts {
  services: ServiceStatus[];
  gateway: GatewayState;
  keychainProblem: string | undefined;
  isMovingSecrets: boolean;
  areSettingsDamaged: boolean;
}

/** The assistant cannot be had without these. */
const VITAL = ['gateway', 'tunnel'];

/** No boot, drain or handshake takes this long, so what has not passed by then is announced. */
const STUCK_MS = 6 * 60_000;
/** A process that is up and keeps failing the handshake. */
const UNREACHABLE_MS = 60_000;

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
  if (state === 'starting' && service.blocked && !service.trouble && facts.keychainProblem) {
    return {
      ...problem,
      title: t('{label} is waiting for the keychain', { label }),
      cause: facts.keychainProblem,
      fix: button('retry', t('Retry'), 'retryKeychain'),
      route: { page: 'secrets' },
      // One notification, however many services wait.
      notice: { key: 'keychain' },
    };
  }
  // One notification for the whole outage, worded so that it stays true whether the restarts work or not.
  const ofOutage = outage !== null && {
    title:
      service.trouble === 'stopped-outside'
        ? t('{label} was stopped', { label })
        : t('{label} is down', { label }),
    notice: { key: `outage:${id}:${outage}` },
  };
  const { draining, hindrance, phase, problem: ofConnection } = facts.gateway.connection;
  const isGateway = id === 'gateway';
  if (service.drainUntil !== null)
    return {
      ...problem,
      ...ofOutage,
      cause: t('It is finishing its current work first.'),
      passing: 'service',
    };
  if (service.trouble === 'stopping' || (isGateway && state === 'degraded' && draining && !service.trouble))
    return {
      ...problem,
      title: labelled(label, t('Stopping')),
      passing: 'service',
      notice: ofOutage ? ofOutage.notice : { key: 'stuck', afterMs: STUCK_MS },
    };
  if (state === 'starting') {
    const isTurnedAway = phase === 'waiting' && ofConnection !== undefined && reason === ofConnection;
    const notice =
      isGateway && phase !== 'pairing'
        ? { key: `starting:${isTurnedAway}`, afterMs: isTurnedAway ? UNREACHABLE_MS : STUCK_MS }
        : undefined;
    return {
      ...problem,
      notice,
      ...ofOutage,
      cause: reason ?? t('It is not ready yet.'),
      passing: 'service',
    };
  }
  if (state === 'degraded') {
    if (service.trouble === 'hang') return { ...problem, ...ofOutage, ...fixBy('restart', service) };
    if (isGateway && hindrance) return hindranceProblem(hindrance, service);
    const degraded = { ...problem, severity: 'attention' } as const;
    return isGateway ? degradedGateway(degraded, facts) : degraded;
  }
  // Only the gateway is missed when it was stopped on purpose or never set up.
  if (!isGateway && !ofOutage && (state === 'stopped' || state === 'absent')) return undefined;
  return { ...problem, ...ofOutage, ...fixToStart(service, facts.areSettingsDamaged) };
}

function degradedGateway(problem: GatewayProblem, facts: GatewayFacts): GatewayProblem | undefined {
  const { gateway, isMovingSecrets } = facts;
  // During a rotation the two credentials differ for a moment. Otherwise the credential's own problem tells.
  if (gateway.auth.matches === false) return isMovingSecrets ? { ...problem, passing: 'service' } : undefined;
  const { phase } = gateway.connection;
  return phase === 'incompatible' || phase === 'pairing' ? { ...problem, notice: { key: phase } } : problem;
}

export function gatewayProblems(facts: GatewayFacts): GatewayProblem[] {
  const { gateway, services, isMovingSecrets } = facts;
  const ofGateway = services.find(({ id }) => id === 'gateway');
  const ofCredential = isMovingSecrets ? undefined : credentialProblem(gateway, ofGateway);
  const ofServices = services.map((service) => serviceProblem(service, facts));
  return [ofCredential, ...ofServices].filter((problem) => problem !== undefined);
}
