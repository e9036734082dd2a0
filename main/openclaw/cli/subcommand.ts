// How a subcommand of `openclaw` is declared. The other files here are the only ones that do so.

declare const declared: unique symbol;

/** The arguments of a declared subcommand. Nothing else can be run. */
export type Args = string[] & { [declared]: true };

export interface SubcommandSpec {
  words: string[];
  flags: string[];
}

/** All that have been declared, for holding against a release. */
export const SUBCOMMANDS: SubcommandSpec[] = [];

/** Gives the way to write its arguments: any of its flags, and values, each in brackets. */
export function subcommand<const Flag extends `--${string}` = never>(
  name: string,
  ...flags: Flag[]
): (...rest: (Flag | string[])[]) => Args {
  const words = name.split(' ');
  SUBCOMMANDS.push({ words, flags });
  return (...rest) => [...words, ...rest.flat()] as Args;
}
