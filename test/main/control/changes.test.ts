import { expect, test } from 'vitest';
import { observable } from '../../../common/observable.ts';
import { watchChanges } from '../../../main/control/changes.ts';

test('a problem is added and removed once, whatever its title does, and a service that fails to start is news', () => {
  const snapshot = observable({ inbox: { items: [] }, problems: [] });
  const batches = [];
  const stop = watchChanges(snapshot, (changes) =>
    batches.push(changes.map(({ event, title }) => `${event} ${title}`)),
  );
  for (const problem of [
    { id: 'requests-unread', title: 'Reading', passing: 'first-look' },
    { id: 'service:a', title: 'Starting', passing: 'service' },
    { id: 'service:a', title: 'Down' },
    { id: 'service:a', title: 'Down\nagain\x1b' },
    undefined,
  ])
    snapshot.patch({ problems: problem ? [problem] : [] });
  stop();
  snapshot.patch({ problems: [{ id: 'late', title: 'Late' }] });
  expect(batches).toEqual([
    [],
    ['added Starting'],
    ['removed Starting', 'added Down'],
    ['removed Down⏎again⟨U+001B⟩'],
  ]);
});
