// The command table, flattened into what to offer after each run of words.
//
// A script starts in the state “clawtray”, and reads the words before the cursor. A word that leads to another state
// goes there, and after any other only flags are offered. A flag that has a state takes the next word as its value.
// After “--”, files are offered.
import { help, offersOf, type CliCommand, type Completion } from '../command.ts';

export interface State {
  /** Such as “clawtray settings set”, or “clawtray runs --since” for a flag's value. */
  name: string;
  words: Completion[];
  flags: Completion[];
  /** Whether files are offered in place of words. */
  files?: boolean;
}

/** The states of `name` and of the values that follow it. */
function withValues(name: string, words: Completion[] | 'files', flags: CliCommand['flags']): State[] {
  const all = Object.entries({ ...flags, help });
  const flagOffers = all.map(([flag, { about }]) => ({ word: `--${flag}`, about: about() }));
  if (words === 'files') return [{ name, words: [], flags: flagOffers, files: true }];
  return [
    { name, words, flags: flagOffers },
    ...all.flatMap(([flag, { value, offers = [] }]) =>
      value ? { name: `${name} --${flag}`, words: offersOf(...offers), flags: [] } : [],
    ),
    ...words.flatMap(({ word, next }) => (next?.length ? withValues(`${name} ${word}`, next, flags) : [])),
  ];
}

export async function statesOf(root: CliCommand, command = root, name = 'clawtray'): Promise<State[]> {
  const subcommands = Object.entries(command.subcommands ?? {});
  const [first] = command.args ?? [];
  const words = [
    ...subcommands.map(([word, { about }]) => ({ word, about: about() })),
    ...((await first?.offers?.(root)) ?? offersOf(...(first?.choices ?? []))),
  ];
  const below = await Promise.all(
    subcommands.map(([word, child]) => statesOf(root, child, `${name} ${word}`)),
  );
  return [...withValues(name, words, command.flags), ...below.flat()];
}
