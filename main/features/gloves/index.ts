// The gloves secrets daemon: supervises it, brings its access requests to the inbox, and manages what it holds.
import type { Request } from '../../../common/request.ts';
import type { Resource } from '../../runtime/resource.ts';
import type { Deps, Feature } from '../feature.ts';
import { glovesCommands, type GlovesCommands } from './commands.ts';
import { createGloves, type Gloves, type GlovesState } from './gloves.ts';
import { glovesPlaces } from './places.ts';
import { glovesProblems } from './problems.ts';

export interface GlovesDeps extends Deps<
  | 'env'
  | 'home'
  | 'profile'
  | 'settings'
  | 'keychain'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'gateway'
  | 'services'
> {
  /** Rejects if the gateway runs, and would not start again on its config. */
  refuseRestart(): Promise<void>;
  /** Adds a source to the inbox. */
  addSource(source: Resource<Request[]>): void;
}

export interface GlovesFeature extends Feature<{ gloves: GlovesState }, GlovesCommands> {
  /** The variables that let the gateway use it. */
  gatewayEnv: Gloves['gatewayEnv'];
  places(): string[];
}

export function glovesFeature(deps: GlovesDeps): GlovesFeature {
  const gloves = createGloves(deps);
  return {
    state: { gloves: gloves.state },
    commands: glovesCommands(deps, gloves),
    problems: () => glovesProblems(gloves.state.get()),
    stop: gloves.stop,
    gatewayEnv: gloves.gatewayEnv,
    places: () => glovesPlaces(deps),
  };
}
