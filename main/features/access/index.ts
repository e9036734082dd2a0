// Everyone and everything that can use the assistant: lists it, notices what is new, and revokes it.
import type { Granting } from '../../../common/claims.ts';
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { createAccess, type Access, type AccessNeeds, type AccessState } from './access.ts';
import { accessCommands, type AccessCommands } from './commands.ts';
import { gapProblems, newsProblems } from './problems.ts';

export interface AccessShared {
  granting: Granting;
  /** For an update of OpenClaw, which moves the grants and may put earlier ones back. */
  access: Pick<Access, 'standing' | 'hold' | 'release'>;
}

export function accessFeature(
  given: Given,
  needs: AccessNeeds,
): Feature<{ access: AccessState }, AccessCommands> & Sharing<AccessShared> {
  const access = createAccess(given, needs);
  const isStarting = (): boolean => given.services.statusOf('gateway')?.state === 'starting';
  // The gateway's own problem then names the database, and one cause is one problem.
  const isDatabaseBlamed = (): boolean =>
    given.gateway.link.state.get().hindrance?.kind === 'database' ||
    given.services.statusOf('gateway')?.trouble === 'database';
  return {
    state: { access: access.state },
    commands: accessCommands(given, access),
    problems: () => [
      ...gapProblems(
        isDatabaseBlamed() || access.isHeld() ? [] : access.state.get().gaps,
        given.isGatewayServing(),
        isStarting(),
      ),
      ...newsProblems(access.news()),
    ],
    stop: access.stop,
    shared: { granting: access.clicks, access },
  };
}
