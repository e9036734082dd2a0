// Which of the fields and parameters that Clawtray uses a release's code still names. It tells little, but also of
// those that no reply had and no probe could ask about.
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DECLARED } from '../support/declared.ts';
import { fieldsOf } from './fields.ts';

export function findNames(entry, found) {
  const used = [...DECLARED.methods, ...DECLARED.events].flatMap(({ params, optional, reply, payload }) => [
    ...(params ?? []),
    ...(optional ?? []),
    ...((reply ?? payload) ? fieldsOf(reply ?? payload).map((path) => path.split('.').at(-1)) : []),
  ]);
  // A name of one word is always found somewhere.
  const wanted = new Set(used.filter((name) => /[A-Z]/.test(name)));
  const dist = join(entry, '..', 'dist');
  for (const file of globSync('*.{js,mjs}', { cwd: dist }))
    for (const [word] of readFileSync(join(dist, file), 'utf8').matchAll(/\b[a-z]+[A-Z]\w*/g))
      if (wanted.delete(word)) found.has(`name ${word}`);
}
