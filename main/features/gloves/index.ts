// The gloves secrets daemon: supervises it, brings its access requests to the inbox, and manages what it holds.
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { glovesCommands, type GlovesCommands } from './commands.ts';
import { createGloves, type Gloves, type GlovesState } from './gloves.ts';
import { glovesPlaces } from './places.ts';
import { glovesProblems } from './problems.ts';
import type { AddSource } from './sources.ts';

export interface GlovesShared {
  glovesEnv: Gloves['gatewayEnv'];
  glovesPlaces(): string[];
}

export function glovesFeature(
  given: Given,
  addSource: AddSource,
): Feature<{ gloves: GlovesState }, GlovesCommands> & Sharing<GlovesShared> {
  const gloves = createGloves(given, addSource);
  return {
    state: { gloves: gloves.state },
    commands: glovesCommands(given, gloves),
    problems: () => glovesProblems(gloves.state.get()),
    stop: gloves.stop,
    shared: { glovesEnv: gloves.gatewayEnv, glovesPlaces: () => glovesPlaces(given) },
  };
}
