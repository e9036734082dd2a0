// Keeps the gateway running, with the services beside it, and says when one is down or our credential is refused.
import { t } from '../../../common/i18n.ts';
import type { ServiceStatus } from '../../../common/wording/services.ts';
import type { Env } from '../../../native/environment.ts';
import { combine } from '../../base/combine.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { GatewayState } from '../../openclaw/connection/gateway.ts';
import type { Install, NotFound } from '../../openclaw/locate.ts';
import type { Feature } from '../feature.ts';
import type { Given } from '../given.ts';
import { gatewayCommands, type GatewayCommands } from './commands.ts';
import { hindranceWords } from './connection-problems.ts';
import { superviseLocal } from './local.ts';
import { gatewayProblems } from './problems.ts';
import { releaseProblems } from './release-problems.ts';
import { watchRemote } from './remote.ts';
import type { GatewayParts } from './service.ts';
import { followSidecars } from './sidecars.ts';
import { createEmergencyStop } from './stop-everything.ts';

export interface GatewayFeatureState {
  openclaw: Install | NotFound | null;
  /** The gateway comes first. */
  services: ServiceStatus[];
  gateway: GatewayState;
  /** After Stop everything, until the gateway is started. */
  everythingStopped: boolean;
}

export interface GatewayNeeds extends Pick<GatewayParts, 'whyReserved' | 'aboutToRun'> {
  editor: ConfigEditor;
  /** The variables that let the gateway use gloves. */
  glovesEnv(): Promise<Env>;
  whyGatewayMustWait(): Promise<string | undefined>;
  isMovingSecrets(): boolean;

  /** An update stops and starts the gateway, and itself says how that goes. */
  isSwitchingRelease(): boolean;
}

/** A broken helper delays the gateway by no more than this. */
const HEAD_START_MS = 10_000;

export function gatewayFeature(
  given: Given,
  needs: GatewayNeeds,
): Feature<GatewayFeatureState, GatewayCommands> {
  const { gateway, services, settings, keychain, redactor } = given;

  const emergency = createEmergencyStop(given);

  async function beforeStart(): ReturnType<GatewayParts['beforeStart']> {
    if (emergency.isHeld.get())
      return {
        state: 'stopped',
        reason: t('You chose Stop everything. It stays stopped until you start it.'),
      };
    const early = settings.get().sidecars.filter(({ beforeGateway }) => beforeGateway);
    await services.settled(['gloves', ...early.map(({ id }) => id)], HEAD_START_MS);
    const reason = await needs.whyGatewayMustWait();
    return reason ? { state: 'starting', reason } : { env: await needs.glovesEnv() };
  }

  const { whyReserved, aboutToRun } = needs;
  const disposers =
    'target' in gateway
      ? watchRemote(given, gateway)
      : superviseLocal({ ...given, beforeStart, whyReserved, aboutToRun }, gateway);
  const stopFollowing = followSidecars(given, services);
  const shown = combine({ all: services.state, gateway: gateway.state }, (now) =>
    now.all
      .map((service) => (service.id === 'gateway' ? withConnection(service, now.gateway) : service))
      .map((service) => ({ ...service, reason: service.reason && redactor.redact(service.reason) })),
  );

  return {
    state: {
      openclaw: given.openclaw.state,
      services: shown,
      gateway: gateway.state,
      everythingStopped: emergency.isHeld,
    },
    commands: gatewayCommands(given, needs.editor, emergency),
    problems: () => [
      ...gatewayProblems({
        services: shown.get().filter(({ id }) => id !== 'gateway' || !needs.isSwitchingRelease()),
        gateway: gateway.state.get(),
        keychainProblem: keychain.state.get().problem,
        isMovingSecrets: needs.isMovingSecrets() || needs.isSwitchingRelease(),
      }),
      ...(needs.isSwitchingRelease() ? [] : releaseProblems(given)),
    ],
    async stop({ leaveRunning }) {
      stopFollowing();
      await services.shutDown(leaveRunning);
      for (const dispose of disposers) dispose();
    },
  };
}

/** A gateway process that answers is not yet a gateway that works for us. */
function withConnection(status: ServiceStatus, { connection, auth }: GatewayState): ServiceStatus {
  if (status.state !== 'running') return status;
  if (connection.phase === 'waiting')
    return { ...status, state: 'starting', reason: connection.problem ?? null };
  if (connection.draining)
    return { ...status, state: 'degraded', reason: t('It is finishing its work first.') };
  if (connection.hindrance)
    return { ...status, state: 'degraded', reason: hindranceWords(connection.hindrance).cause };
  const reason = (auth.matches === false ? auth.reason : null) ?? connection.problem;
  return reason ? { ...status, state: 'degraded', reason } : status;
}
