// How many there are of each kind, as the way to each list.
import type { VNode } from 'preact';
import {
  ACCESS_KINDS,
  kindHeading,
  type AccessKind,
  type AccessRow,
} from '../../../common/wording/access.ts';

/** Goes to its list, or to what is new if they are all there. */
export function showKind(kind: AccessKind): void {
  const list = document.getElementById(`kind-${kind}`) ?? document.getElementById('new');
  list?.scrollIntoView();
  list?.focus({ preventScroll: true });
}

/** With `isPartial`, a source could not be read, so there may be more. */
export function Tallies({ rows, isPartial }: { rows: AccessRow[]; isPartial: boolean }): VNode {
  return (
    <div class="tallies">
      {ACCESS_KINDS.filter((kind) => kind !== 'policy').map((kind) => {
        const all = rows.filter((row) => row.kind === kind);
        const count = all.filter(({ isPlaceholder }) => !isPlaceholder).length;
        return (
          <button key={kind} disabled={!all.length} onClick={() => showKind(kind)}>
            <strong>{isPartial || count < all.length ? (count ? `${count}+` : '?') : count}</strong>
            <small>{kindHeading(kind)}</small>
          </button>
        );
      })}
    </div>
  );
}
