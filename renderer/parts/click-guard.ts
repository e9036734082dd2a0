// A click hits what the person saw. On every page, a control that has just come to the pointer, or has changed
// its meaning there, takes no click for a moment: that click was aimed at something else.
import { observable } from '../../common/observable.ts';
import { SETTLE_MS } from '../../common/request.ts';
import { createTimer } from '../../common/tasks.ts';

const CONTROLS = 'main :is(button, a[href], label.toggle)';
/**
 * What a control acts on, and the words in there that name it. Notes and badges tick and change by
 * themselves, and do not count, but for a new grant's, which say what it grants.
 */
const SUBJECT = '.change, .row, .banner, article, dialog, section';
const NAMES = 'h2, .title, ins, del, .banner > .grow > p:only-child, #new small';
/** A hand drifts during a double click, and is committed to a click shortly before it arrives. */
const NEAR_PX = 16;
const TELL_MS = 4000;

interface Sight {
  box: DOMRect;
  meaning: string;
}

let pointer = { x: -Infinity, y: -Infinity };
let seen = new Map<HTMLElement, Sight>();
const held = new Map<HTMLElement, ReturnType<typeof setTimeout>>();

/** Whether a click has just been dropped. */
export const wasClickDropped = observable(false);

const isAtPointer = ({ left, right, top, bottom }: DOMRect, margin = 0): boolean =>
  pointer.x >= left - margin &&
  pointer.x <= right + margin &&
  pointer.y >= top - margin &&
  pointer.y <= bottom + margin;

const ownWords = (element: Element): string =>
  [...element.childNodes].map((node) => node.nodeValue ?? '').join('');

/** Its label, its subject, and whatever it adds in `data-meaning`. */
function meaningOf(control: HTMLElement): string {
  const subject = control.closest('.change') ?? control.closest(SUBJECT);
  const names = [...(subject?.querySelectorAll(NAMES) ?? [])].filter(
    (name) => name.closest('dialog') === control.closest('dialog'),
  );
  const label = control.querySelector(':scope > span') ?? control;
  return JSON.stringify([control.dataset.meaning, ...[label, ...names].map(ownWords)]);
}

/** The controls that a click can reach. */
function inSight(): Map<HTMLElement, Sight> {
  const scope = [...document.querySelectorAll('dialog[open]')].at(-1) ?? document;
  const sights = new Map<HTMLElement, Sight>();
  for (const control of scope.querySelectorAll<HTMLElement>(CONTROLS)) {
    const box = control.getBoundingClientRect();
    if (box.width && box.bottom > 0 && box.top < innerHeight)
      sights.set(control, { box, meaning: meaningOf(control) });
  }
  return sights;
}

const inputOf = (control: HTMLElement): HTMLElement => control.querySelector('input') ?? control;

function release(control: HTMLElement): void {
  clearTimeout(held.get(control));
  held.delete(control);
  inputOf(control).ariaDisabled = null;
}

function hold(control: HTMLElement): void {
  clearTimeout(held.get(control));
  held.set(control, setTimeout(release, SETTLE_MS, control));
  inputOf(control).ariaDisabled = 'true';
}

/** Runs at each change to the page. Code that scrolls the page calls it, since other scrolling is the person's own. */
export function noticeMoves(): void {
  const before = seen;
  seen = inSight();
  for (const [control, { box, meaning }] of seen) {
    const was = before.get(control);
    const hasStayed = was && (isAtPointer(was.box) || (was.box.x === box.x && was.box.y === box.y));
    if (isAtPointer(box, NEAR_PX) && !(hasStayed && was.meaning === meaning)) hold(control);
  }
}

export function guardClicks(): void {
  const told = createTimer(() => wasClickDropped.set(false));
  const isHeld = ({ target }: Event): boolean =>
    held.has((target as Element).closest<HTMLElement>(CONTROLS)!) ||
    (target as Element).matches('[data-settling]');
  let wasPressedEarly = false;

  function follow({ clientX: x, clientY: y }: PointerEvent): void {
    pointer = { x, y };
    // Whoever goes away and comes back has aimed anew.
    for (const control of held.keys())
      if (!isAtPointer(control.getBoundingClientRect(), NEAR_PX)) release(control);
  }

  function press(event: PointerEvent): void {
    follow(event);
    wasPressedEarly = isHeld(event);
  }

  function click(event: MouseEvent): void {
    // The keyboard's click has no count, and goes to what has the focus, wherever that is.
    const isStray = event.detail > 0 && (wasPressedEarly || isHeld(event));
    if (!isStray) return wasClickDropped.set(false);
    event.preventDefault();
    event.stopPropagation();
    wasClickDropped.set(true);
    told.set(TELL_MS);
  }

  new MutationObserver(noticeMoves).observe(document.body, {
    subtree: true,
    childList: true,
    characterData: true,
    attributeFilter: ['open', 'class', 'data-meaning'],
  });
  addEventListener('resize', noticeMoves);
  addEventListener('scroll', () => (seen = inSight()), true);
  addEventListener('pointermove', follow, true);
  addEventListener('pointerdown', press, true);
  addEventListener('click', click, true);
}
