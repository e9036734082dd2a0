// The requests and problems that come and go, for `clawtray watch`.
import type { Dispose, Watched } from '../../common/observable.ts';
import type { Problem } from '../../common/problems.ts';
import { visible } from '../../common/text.ts';

export interface Watchable {
  inbox: { items: { id: string; title: string }[] };
  problems: Problem[];
}

interface Subject {
  type: 'request' | 'problem';
  id: string;
  title: string;
}

export interface Change extends Subject {
  at: number;
  event: 'added' | 'removed';
}

/**
 * A service that is starting and one that is down share an id, and count as two problems. A list that has yet to be
 * read for the first time counts as none.
 */
const subjectsIn = ({ inbox, problems }: Watchable): Map<string, Subject> =>
  new Map([
    ...inbox.items.map(({ id, title }): [string, Subject] => [id, { type: 'request', id, title }]),
    ...problems
      .filter(({ passing }) => passing !== 'first-look')
      .map(({ id, title, passing }): [string, Subject] => [
        `${passing ? 'passing' : 'problem'} ${id}`,
        { type: 'problem', id, title },
      ]),
  ]);

/** Sends what is there now as `added`, even if that is nothing, and then each batch of changes. */
export function watchChanges(snapshot: Watched<Watchable>, send: (changes: Change[]) => void): Dispose {
  let known = new Map<string, Subject>();
  function changesTo(next: Watchable): Change[] {
    const [before, now, at] = [known, subjectsIn(next), Date.now()];
    known = now;
    const onlyIn = (one: typeof now, other: typeof now, event: Change['event']): Change[] =>
      [...one].flatMap(([key, { type, id, title }]) =>
        other.has(key) ? [] : { at, event, type, id, title: visible(title) },
      );
    return [...onlyIn(before, now, 'removed'), ...onlyIn(now, before, 'added')];
  }
  send(changesTo(snapshot.get()));
  return snapshot.watch((next) => {
    const changes = changesTo(next);
    if (changes.length) send(changes);
  });
}
