// What every feature returns. See “Add a feature” in CONTRIBUTING.md.
import type { GatewayCommand, OpenCommand } from '../../common/commands.ts';
import type { Watched } from '../../common/observable.ts';
import type { Problem } from '../../common/problems.ts';
import type { CommandOf } from '../base/commands.ts';

export interface Feature<State, Commands> {
  /** Its part of the snapshot, which goes to the window and the command line and so holds no secret. */
  state: { [Key in keyof State]: Watched<State[Key]> };
  commands: Commands;
  /**
   * What is amiss now. It is asked whenever any state changes, so it only reads what is in memory.
   * A source that cannot be read, or has not been yet, is a problem.
   */
  problems(): ProblemOf<Commands>[];
  stop(how: { leaveRunning: boolean }): Promise<void> | void;
}

/** A problem whose fix is one of the feature's own commands, or opens the window or the dashboard, or restarts the gateway. */
export type ProblemOf<Commands> = Problem<CommandOf<Commands> | OpenCommand | GatewayCommand>;

/** For a feature that others build on. Only `app.ts` hands `shared` on: features never import each other. */
export interface Sharing<Shared> {
  shared: Shared;
}
