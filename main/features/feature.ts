// What a feature may be handed, and what every feature returns. See “Add a feature” in CONTRIBUTING.md.
import type { GatewayCommand, OpenCommand } from '../../common/commands.ts';
import type { Watched } from '../../common/observable.ts';
import type { Problem } from '../../common/problems.ts';
import type { CommandOf } from '../base/commands.ts';
import type { Context } from '../base/context.ts';
import type { Host } from '../base/host.ts';
import type { Lists } from '../openclaw/api/lists.ts';
import type { OpenClaw } from '../openclaw/command.ts';
import type { LiveConfig } from '../openclaw/config/live.ts';
import type { Profile } from '../openclaw/config/profile.ts';
import type { LocalGateway } from '../openclaw/connection/local.ts';
import type { RemoteGateway } from '../openclaw/connection/remote.ts';
import type { Database } from '../openclaw/database/database.ts';
import type { Lock } from '../runtime/lock.ts';
import type { Operations } from '../runtime/operation.ts';
import type { Services } from '../supervisor/services.ts';

/** What `app.ts` opens before the features. No feature gets it whole: each names the parts that it uses. */
interface Shared extends Context {
  host: Host;
  profile: Profile;
  config: LiveConfig;
  openclaw: OpenClaw;
  gateway: LocalGateway | RemoteGateway;
  lists: Lists;
  /** Absent for a gateway on another computer. */
  database: Database | undefined;
  services: Services;
  lock: Lock;
  operations: Operations;
  /**
   * Whether the gateway runs, is connected and takes requests. While it does not, the gateway feature has a
   * problem that says why, and a list that cannot be had from it is no problem of its own.
   */
  isGatewayServing(): boolean;
  /** The release of the gateway that is connected, or else of the install that would be started. */
  version(): string | undefined;
}

export type Deps<Name extends keyof Shared> = Pick<Shared, Name>;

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
