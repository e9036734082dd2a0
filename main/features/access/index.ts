// Everyone and everything that can use the assistant: lists it, notices what is new, and revokes it.
import type { Granting, MakeOwner } from '../../../common/claims.ts';
import type { Watched } from '../../../common/observable.ts';
import type { Json } from '../../base/json.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Deps, Feature } from '../feature.ts';
import { createAccess, type Access, type AccessState } from './access.ts';
import { approverProblems } from './approvers.ts';
import { accessCommands, type AccessCommands } from './commands.ts';
import { gapProblems, newsProblems } from './problems.ts';

export interface AccessDeps extends Deps<
  | 'env'
  | 'profile'
  | 'profileHome'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'openclaw'
  | 'gateway'
  | 'lists'
  | 'database'
  | 'services'
  | 'lock'
  | 'isGatewayServing'
  | 'version'
> {
  editor: ConfigEditor;
  /** The config as the person last accepted it. */
  reviewed: Watched<Json>;
  /** Whether it was Clawtray that wrote the config as it is now. */
  isOwnConfig(): boolean;
}

export interface AccessFeature
  extends Feature<{ access: AccessState }, AccessCommands>, Pick<Access, 'standing' | 'expectRewordedJobs'> {
  granting: Granting;
  makeOwner: MakeOwner;
}

export function accessFeature(deps: AccessDeps): AccessFeature {
  const access = createAccess(deps);
  const isStarting = (): boolean => deps.services.statusOf('gateway')?.state === 'starting';
  // The gateway's own problem then names the database, and one cause is one problem.
  const isDatabaseBlamed = (): boolean =>
    deps.gateway.link.state.get().hindrance?.kind === 'database' ||
    deps.services.statusOf('gateway')?.trouble === 'database';
  return {
    state: { access: access.state },
    commands: accessCommands(deps, access),
    problems: () => [
      ...gapProblems(
        isDatabaseBlamed() || deps.lock.frozen.get() ? [] : access.state.get().gaps,
        deps.isGatewayServing(),
        isStarting(),
      ),
      ...newsProblems(access.news()),
      ...approverProblems(access.state.get().unanswered, Boolean(deps.database)),
    ],
    stop: access.stop,
    granting: access.clicks,
    makeOwner: access.owners.add,
    standing: access.standing,
    expectRewordedJobs: access.expectRewordedJobs,
  };
}
