// Keeps the gateway running, with the services beside it, and says when one is down or our credential is refused.
import { t } from '../../../common/i18n.ts';
import type { ServiceStatus } from '../../../common/wording/services.ts';
import type { Env } from '../../../native/environment.ts';
import { combine } from '../../base/combine.ts';
import type { ConfigEditor, Edit } from '../../openclaw/config/edit.ts';
import type { GatewayState } from '../../openclaw/connection/gateway.ts';
import type { Install, NotFound } from '../../openclaw/locate.ts';
import type { Deps, Feature } from '../feature.ts';
import { gatewayCommands, type GatewayCommands } from './commands.ts';
import { hindranceWords } from './connection-problems.ts';
import { superviseLocal } from './local.ts';
import { otherGatewayProblems } from './other-profiles.ts';
import { gatewayProblems } from './problems.ts';
import { releaseProblems } from './release-problems.ts';
import { watchRemote } from './remote.ts';
import { followSidecars } from './sidecars.ts';
import type { EmergencyStop } from './stop-everything.ts';

export interface GatewayFeatureState {
  openclaw: Install | NotFound | null;
  /** The gateway comes first. */
  services: ServiceStatus[];
  gateway: GatewayState;
  /** After Stop everything, until the gateway is started. */
  everythingStopped: boolean;
  /** The profiles whose gateway Clawtray started, and left running when it was switched. */
  otherGateways: string[];
}

export interface GatewayDeps extends Deps<
  | 'env'
  | 'host'
  | 'profile'
  | 'profileHome'
  | 'settings'
  | 'keychain'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'openclaw'
  | 'gateway'
  | 'services'
  | 'lock'
  | 'operations'
  | 'version'
> {
  editor: ConfigEditor;
  emergencyStop: EmergencyStop;
  /** The variables that let the gateway use gloves. */
  glovesEnv(): Promise<Env>;
  newGatewayToken(): Promise<Edit[]>;
  whyGatewayMustWait(): Promise<string | undefined>;
  isMovingSecrets(): boolean;
  /** Rejects if the gateway runs, and would not start again on its config. */
  refuseRestart(): Promise<void>;
  /** Why its install and state are not to be touched now, if they are not. */
  whyReserved(): string | undefined;
  /** No gateway of ours runs, and the next will be of this install. */
  aboutToRun(install: Install): void;
}

export function gatewayFeature(deps: GatewayDeps): Feature<GatewayFeatureState, GatewayCommands> {
  const { gateway, services, keychain, redactor, emergencyStop } = deps;
  const { isHeld, others } = emergencyStop;

  // An update stops and starts the gateway, and itself says how that goes.
  const isSwitchingRelease = (): boolean => deps.lock.frozen.get() !== null;
  const stopWatching = 'target' in gateway ? watchRemote(deps, gateway) : superviseLocal(deps, gateway);
  const stopFollowing = followSidecars(deps);
  const shown = combine({ all: services.state, gateway: gateway.state, isHeld }, (now) =>
    now.all
      .map((service) => {
        if (service.id !== 'gateway') return service;
        return now.isHeld && service.state === 'stopped'
          ? { ...service, reason: emergencyStop.reason() }
          : withConnection(service, now.gateway);
      })
      .map((service) => ({ ...service, reason: service.reason && redactor.redact(service.reason) })),
  );

  return {
    state: {
      openclaw: deps.openclaw.state,
      services: shown,
      gateway: gateway.state,
      everythingStopped: isHeld,
      otherGateways: others.running,
    },
    commands: gatewayCommands(deps),
    problems: () => [
      ...gatewayProblems({
        services: shown.get().filter(({ id }) => id !== 'gateway' || !isSwitchingRelease()),
        gateway: gateway.state.get(),
        keychainProblem: keychain.state.get().problem,
        isMovingSecrets: deps.isMovingSecrets() || isSwitchingRelease(),
        areSettingsDamaged: deps.settings.unreadable.get() !== null,
      }),
      ...(isSwitchingRelease() ? [] : releaseProblems(deps)),
      ...otherGatewayProblems(others.running.get(), gateway.state.get().remote ?? deps.profile.name),
    ],
    async stop({ leaveRunning }) {
      stopFollowing();
      others.stop();
      await services.shutDown(leaveRunning);
      stopWatching();
    },
  };
}

/** A gateway process that answers is not yet a gateway that works for us. */
function withConnection(status: ServiceStatus, { connection, auth }: GatewayState): ServiceStatus {
  if (status.state !== 'running') return status;
  if (connection.phase === 'waiting')
    return { ...status, state: 'starting', reason: connection.problem ?? null };
  if (connection.draining)
    return { ...status, state: 'degraded', reason: t('It is finishing its current work first.') };
  if (connection.hindrance)
    return { ...status, state: 'degraded', reason: hindranceWords(connection.hindrance).cause };
  const reason = (auth.matches === false ? auth.reason : null) ?? connection.problem;
  return reason ? { ...status, state: 'degraded', reason } : status;
}
