// Makes one state, one table of commands and one list of problems out of the features'.
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import type { Watched } from '../../common/observable.ts';
import type { Problem } from '../../common/problems.ts';
import { visible } from '../../common/text.ts';

type AnyFeature = { state: object; commands: object };

/** `A | B` becomes `A & B`. */
type AllOf<Union> = (Union extends unknown ? (part: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

export type StateOf<Features extends readonly AnyFeature[]> = {
  [Key in keyof AllOf<Features[number]['state']>]: AllOf<Features[number]['state']>[Key] extends Watched<
    infer Value
  >
    ? Value
    : never;
};
export type CommandsOf<Features extends readonly AnyFeature[]> = AllOf<Features[number]['commands']>;

/** A name that two parts use is refused: one command would silently stand in for another. */
export function merge<Parts extends object[]>(...parts: Parts): AllOf<Parts[number]> {
  const entries = parts.flatMap((part) => Object.entries(part));
  const names = entries.map(([name]) => name);
  const twice = names.find((name, index) => names.indexOf(name) !== index);
  if (twice) throw new Error(`Two features declare “${twice}”. Rename one.`);
  return Object.fromEntries(entries) as AllOf<Parts[number]>;
}

/** A feature that cannot say how it is has not said that all is well. */
export function problemsOf(feature: { problems(): Problem[] }): Problem[] {
  try {
    return feature.problems();
  } catch (error) {
    return [
      {
        id: 'check-failed',
        severity: 'attention',
        title: t('Clawtray could not check everything'),
        cause: visible(messageOf(error)),
        nextStep: t('Please report this as a bug, with the file that “clawtray diagnostics” writes.'),
        route: { page: 'status' },
      },
    ];
  }
}
