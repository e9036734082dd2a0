// An approval waits longer than click-guard.ts would have it: wherever the pointer is, and for the keyboard too.
import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { SETTLE_MS } from '../../common/request.ts';
import { createTimer } from '../../common/tasks.ts';

/**
 * Whether the element has kept its place on the screen for a moment, whatever might push it: a card
 * or a banner above that comes, goes or grows, or the window. A dialog that uncovers it counts too.
 * Scrolling is the person's own doing, and does not count. A change in `resetDeps` always does.
 */
export function useSteady(element: RefObject<HTMLElement | null>, resetDeps: unknown[]): boolean {
  const [steady, setSteady] = useState(false);
  useLayoutEffect(() => {
    const placeNow = (): string =>
      JSON.stringify([element.current?.getBoundingClientRect(), Boolean(document.querySelector('dialog'))]);
    let place = placeNow();
    const timer = createTimer(() => setSteady(true));
    function wait(): void {
      setSteady(false);
      timer.set(SETTLE_MS);
    }
    function look(): void {
      const before = place;
      place = placeNow();
      if (place !== before) wait();
    }
    const changes = new MutationObserver(look);
    changes.observe(document.body, { subtree: true, childList: true, characterData: true });
    const ended = new AbortController();
    const { signal } = ended;
    document.addEventListener('scroll', () => (place = placeNow()), { capture: true, signal });
    document.addEventListener('visibilitychange', wait, { signal });
    window.addEventListener('resize', look, { signal });
    wait();
    return () => {
      changes.disconnect();
      ended.abort();
      timer.clear();
    };
  }, resetDeps);
  return steady;
}
