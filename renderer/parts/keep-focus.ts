// When the control that has the focus goes or is disabled, the keyboard's place goes with it. This moves the focus
// to what stands there now: a row, a card or a section, and never a button, so that a second Enter decides nothing.

const PLACES = '[tabindex="-1"], dialog[open]';

/** The places around an element, the nearest first. Each is followed by its neighbours, for when it goes too. */
function placesAround(element: Element): HTMLElement[] {
  const places: HTMLElement[] = [];
  for (let at: Element | null = element; at && at !== document.body; at = at.parentElement) {
    const item = at.matches(PLACES) || at.querySelector(':scope > .row');
    for (const near of item ? [at, at.nextElementSibling, at.previousElementSibling] : []) {
      const place = near?.matches(PLACES) ? near : near?.querySelector(':scope > .row');
      if (place instanceof HTMLElement) places.push(place);
    }
  }
  return places;
}

export function keepFocus(): void {
  let held: HTMLElement | undefined;
  let fallbacks: HTMLElement[] = [];
  /** A dialog that is taken away while open does not give the focus back by itself. */
  let beforeDialog: HTMLElement[] = [];

  // A pointer keeps no place.
  let isByKeyboard = true;
  addEventListener('keydown', () => (isByKeyboard = true), true);
  addEventListener('pointerdown', () => (isByKeyboard = false), true);

  addEventListener('focusin', ({ target }) => {
    if (!(target instanceof HTMLElement)) return;
    held = target;
    const dialog = target.closest('dialog');
    const around = placesAround(target);
    if (dialog) fallbacks = [...around.filter((place) => dialog.contains(place)), ...beforeDialog];
    else beforeDialog = fallbacks = [target, ...around];
  });

  function restore(): void {
    const isLost = (element: Element | null): boolean =>
      !element || element === document.body || element.matches(':disabled') || !element.checkVisibility();
    if (!isByKeyboard || !held || !isLost(held) || !isLost(document.activeElement)) return;
    const open = [...document.querySelectorAll<HTMLElement>('dialog[open]')].slice(-1);
    for (const place of [...fallbacks, ...open, ...document.querySelectorAll('h1')]) {
      place.focus({ preventScroll: true });
      if (!isLost(document.activeElement)) return;
    }
  }
  new MutationObserver(restore).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ['disabled', 'open'],
  });
}
