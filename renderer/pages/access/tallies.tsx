// How many there are of each kind, as the way to each list.
import type { VNode } from 'preact';
import { ACCESS_KINDS, kindHeading, type AccessRow } from '../../../common/wording/access.ts';

/** With `isPartial`, a source could not be read, so there may be more. */
export function Tallies({ rows, isPartial }: { rows: AccessRow[]; isPartial: boolean }): VNode {
  return (
    <div class="tallies">
      {ACCESS_KINDS.filter((kind) => kind !== 'policy').map((kind) => {
        const all = rows.filter((row) => row.kind === kind);
        const count = all.filter(({ isPlaceholder }) => !isPlaceholder).length;
        const list = (): HTMLElement | null =>
          document.getElementById(`kind-${kind}`) ?? document.getElementById('new');
        return (
          <button key={kind} disabled={!all.length} onClick={() => list()?.scrollIntoView()}>
            <strong>{isPartial || count < all.length ? (count ? `${count}+` : '?') : count}</strong>
            <small>{kindHeading(kind)}</small>
          </button>
        );
      })}
    </div>
  );
}
