// How a feature declares a command: its arguments, who may call it and what it does, side by side.
import { z } from 'zod';
import type { Origin } from '../../common/commands.ts';
import type { Page } from '../../common/pages.ts';
import { clip, visible } from '../../common/text.ts';
import type { Turn, TurnRequest, Waiter } from '../../common/turn.ts';
// oxlint-disable-next-line import/no-unassigned-import
import './plain-issues.ts';

export interface Announcement {
  title: string;
  body: string;
}

/**
 * The agent runs as the same user and can open the control socket, so a command reaches the command
 * line only if it has to. The window, the menu and notifications may call every one.
 */
type Callers<Args, Result> =
  | { callers: 'desktop' }
  /** It grants and changes nothing that the agent could not by itself. */
  | { callers: 'anyone' }
  /** The command line too, while the `cliDecisions` setting allows, and then the person is told. */
  | { callers: 'deciders'; announce(args: Args, result: Awaited<Result>): Announcement | false };

/** The other end of the control socket. */
export interface Caller extends Waiter {
  /** Sends something ahead of the reply. */
  emit?(event: unknown): void;
}

export type CommandSpec<Schema extends z.ZodType, Result> = {
  args: Schema;
  /** The turn at OpenClaw's state that it needs. `run` begins once it has it. */
  writes?(args: z.output<Schema>): TurnRequest | undefined;
  run(args: z.output<Schema>, origin: Origin, turn: Turn, caller?: Caller): Result;
  /** Where a notification about it leads; Status unless it says. */
  page?: Page;
  /** It is meant for the gateway and acts on this computer, so it is refused while the gateway is on another. */
  local?: true;
} & Callers<z.output<Schema>, Result>;

/** Gives the handler the types of the schema. */
export const command = <Schema extends z.ZodType, Result>(
  spec: CommandSpec<Schema, Result>,
): CommandSpec<Schema, Result> => spec;

export type CommandTable = Record<string, CommandSpec<z.ZodType, unknown>>;

type InputOf<Spec> = Spec extends { args: infer Schema } ? z.input<Schema> & object : never;
type ResultOf<Spec> = Spec extends { run(...args: never): infer Result } ? Awaited<Result> : never;

/** Any command of a table, as data. */
export type CommandOf<Table> = {
  [Name in keyof Table & string]: { name: Name; args: InputOf<Table[Name]> };
}[keyof Table & string];

/** The calling end of a table. */
export type CallerOf<Table> = <Name extends keyof Table & string>(
  name: Name,
  args: InputOf<Table[Name]>,
) => Promise<ResultOf<Table[Name]>>;

/** Runs a command from anywhere. Its error is safe to show, and becomes a notification if the caller `hasLeft` by then. */
export type Dispatch = (
  name: unknown,
  args: unknown,
  origin: Origin,
  caller?: Caller,
  hasLeft?: () => boolean,
) => Promise<unknown>;

export const noArgs = z.strictObject({});
export const nameArg = z.string().min(1).max(300);
export const secretArg = z.string().max(64 * 1024);
export const pathsArg = z.array(z.string().max(2000)).max(1000).optional();

/** Config paths, for an announcement. */
export const pathsInWords = (paths: string[]): string => clip(visible(paths.join(', ')), 200);
