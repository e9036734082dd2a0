// What a command is. Its parsing, its help and its completion all follow from this.
import { t } from '../../common/i18n.ts';
import { sleep } from '../../common/tasks.ts';
import type { Call, Snapshot } from '../app.ts';
import type { Client } from '../control/client.ts';

/** The command line itself is wrong. It exits 2. */
export class UsageError extends Error {}

/** A word that the shell offers on Tab. */
export interface Completion {
  word: string;
  about?: string;
  /** What is offered after it. */
  next?: Completion[] | 'files';
}

export interface Flag {
  about(): string;
  /** What the help calls its value. Without one it is a switch. */
  value?: string;
  mayBeEmpty?: true;
  /** Values to offer on Tab. Others are accepted too. */
  offers?: string[];
}

export interface Argument {
  name: string;
  about(): string;
  optional?: true;
  /** It takes all the remaining words. */
  many?: true;
  /** The only values that are accepted. */
  choices?: string[];
  /** Values to offer on Tab, for a command's first argument. */
  offers?(root: CliCommand): Completion[] | Promise<Completion[]>;
}

export interface Invocation {
  call: Call;
  /** `call` without its types, for a command that sends events. */
  client: Client;
  /** `clawtray` itself, whose subcommands are the command table. */
  root: CliCommand;
  words: string[];
  flags: Record<string, string | boolean | undefined>;
}

export interface CliCommand {
  /** One short line, for lists of commands. */
  about(): string;
  /** Further lines for its own help. */
  details?(): string[];
  /** Each without the leading `clawtray`. */
  examples: string[];
  /** A command has these or `subcommands`, never both. */
  args?: Argument[];
  subcommands?: Commands;
  flags?: Record<string, Flag>;
  /** What follows its name in the usage line, where `args` and `flags` do not tell it all. */
  syntax?: string;
  /** A stray word here may be a secret. So no error repeats one, and this advice is added. */
  secretAdvice?(): string;
  /** Resolves to the exit code; nothing means 0. Without it, a subcommand is required. */
  run?(invocation: Invocation): Promise<number | void>;
}

export type Commands = Record<string, CliCommand>;

export const json: Flag = { about: () => t('Print JSON, for scripts') };
export const yes: Flag = { about: () => t('Do not ask for confirmation') };
export const help: Flag = { about: () => t('Show this help') };

export const offersOf = (...words: string[]): Completion[] => words.map((word) => ({ word }));

/** Reads the snapshot until `outcome` gives something. */
export async function follow<T>(
  call: Call,
  outcome: (snapshot: Snapshot) => Promise<T | undefined> | T | undefined,
): Promise<T> {
  for (;;) {
    const result = await outcome(await call('snapshot', {}));
    if (result !== undefined) return result;
    await sleep(150);
  }
}
