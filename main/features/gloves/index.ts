// The gloves secrets daemon: supervises it, brings its access requests to the inbox, and lists what it holds.
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { glovesCommands, type GlovesCommands } from './commands.ts';
import { createGloves, type AddSource, type Gloves, type GlovesState } from './gloves.ts';
import { glovesProblems } from './problems.ts';

export function glovesFeature(
  given: Given,
  addSource: AddSource,
): Feature<{ gloves: GlovesState }, GlovesCommands> & Sharing<{ glovesEnv: Gloves['gatewayEnv'] }> {
  const gloves = createGloves(given, addSource);
  return {
    state: { gloves: gloves.state },
    commands: glovesCommands(given, gloves),
    problems: () => glovesProblems(gloves.state.get()),
    stop: gloves.stop,
    shared: { glovesEnv: gloves.gatewayEnv },
  };
}
