// What was found in a release, and how that differs from the pinned one. A fact is its kind, its subject and a part
// of that, such as `flag plugins install --force`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const RECORDED = join(import.meta.dirname, 'pinned.txt');

export const recorded = () => readFileSync(RECORDED, 'utf8').trim().split(/\r?\n/);

export function newFindings() {
  const [facts, changes] = [new Set(), new Map()];
  return { facts, changes, has: (fact) => facts.add(fact), changed: (fact, how) => changes.set(fact, how) };
}

const subjectOf = (fact) => fact.slice(fact.indexOf(' ') + 1);
const isPartOf = (part, whole) =>
  subjectOf(part).startsWith(subjectOf(whole)) &&
  (whole.startsWith('field') ? /[.[]/ : / /).test(subjectOf(part)[subjectOf(whole).length] ?? '') &&
  !whole.startsWith('event');

/** As `[fact, how]`. The parts of what is gone or changed are left out. */
export function differences({ facts, changes }, expected = recorded()) {
  const gone = expected.filter((fact) => !facts.has(fact)).map((fact) => [fact, 'is gone']);
  const all = [...new Map([...gone, ...changes])];
  return all.filter(([fact]) => !all.some(([other]) => isPartOf(fact, other)));
}
