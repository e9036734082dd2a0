// A command as data, on its way from a front end to the feature that carries it out.
import type { Route } from './pages.ts';

export type Origin = 'notification' | 'menu' | 'window' | 'cli';

export interface Command {
  name: string;
  args: object;
}

/** Opens the window. It belongs to no feature, so any may offer it. */
export interface OpenCommand {
  name: 'open';
  args: Partial<Route>;
}

export interface QuitCommand {
  name: 'quit';
  args: { leaveRunning?: boolean; force?: boolean };
}

export interface Button<Offered extends Command = Command> {
  /** Its action key on a notification. */
  key: string;
  label: string;
  command: Offered;
}

/** `field` names what was refused, for a form to show the error beside it. */
export type Reply = { result: unknown } | { error: string; field?: string };

/** The gateway feature's commands that other features' problems offer. */
export type GatewayCommand =
  | { name: 'service'; args: { id: 'gateway'; verb: 'restart' } }
  | { name: 'openDashboard'; args: { conversation?: { key: string; agentId: string } } };
