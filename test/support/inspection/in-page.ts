// Checks that run inside the window. Each is sent there as text, and so can use nothing else of this file.

/** Content that is cut off, sticks out of its box, scrolls sideways or lies over other content. */
export function layoutFaults() {
  const dialog = [...document.querySelectorAll('dialog[open]')].at(-1);
  const scope = dialog ?? document.body;
  const all = [scope, ...scope.querySelectorAll('*')].filter(
    (element) => element.checkVisibility() && !element.closest('svg, option, [popover]'),
  );
  const named = (element) => `<${element.localName}> “${element.textContent.slice(0, 40)}”`;
  const faults = [];

  for (const element of all.filter((one) => one.clientWidth && !one.matches('input, select, textarea'))) {
    if (element.scrollWidth > element.clientWidth + 1) faults.push(`too wide: ${named(element)}`);
    const isCut = element.scrollHeight > element.clientHeight + 2;
    // A tooltip has the rest.
    if (isCut && /hidden|clip/.test(getComputedStyle(element).overflowY) && !element.closest('[title]'))
      faults.push(`cut off: ${named(element)}`);
  }
  const { left, top, right, bottom } = scope.getBoundingClientRect();
  if (left < 0 || top < 0 || right > innerWidth + 1 || bottom > innerHeight + 1)
    faults.push(`outside the window: ${named(scope)}`);

  // What scrolls or sticks is a layer of its own, and may pass under another.
  const layers = new Map();
  for (const element of all) {
    const { overflowY, position } = getComputedStyle(element);
    const isLayer = overflowY !== 'visible' || position === 'sticky';
    layers.set(
      element,
      isLayer && !element.matches('button, input, select') ? element : layers.get(element.parentElement),
    );
  }
  const range = new Range();
  const marks = all.flatMap((element) => {
    if (element.matches('button, input, select, textarea, .badge'))
      return { element, box: element.getBoundingClientRect() };
    return [...element.childNodes]
      .filter((node) => node.nodeValue?.trim())
      .flatMap((node) => (range.selectNode(node), [...range.getClientRects()]))
      .map((box) => ({ element, box }));
  });
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
  for (const [index, one] of marks.entries())
    for (const other of marks.slice(index + 1))
      if (
        overlap(one.box, other.box) &&
        layers.get(one.element) === layers.get(other.element) &&
        !one.element.contains(other.element)
      )
        faults.push(`${named(one.element)} lies over ${named(other.element)}`);
  return faults;
}

/** Every run of text, and what a screen reader or a tooltip adds. */
export function wordsShown() {
  const scope = [...document.querySelectorAll('dialog[open]')].at(-1) ?? document.body;
  return [...scope.querySelectorAll(':not(pre, pre *, code)')]
    .flatMap((element) => [
      ...[...element.childNodes].map((node) => node.nodeValue),
      ...['aria-label', 'title', 'placeholder'].map((name) => element.getAttribute(name)),
    ])
    .flatMap((text) => text?.split(/\n| · /) ?? [])
    .map((text) => text.trim());
}

/** Without a font for them, all Chinese characters are drawn as the same box. */
export function drawsChinese() {
  const [one, other] = ['收', '件'].map((character) => {
    const pen = new OffscreenCanvas(20, 20).getContext('2d');
    pen.font = getComputedStyle(document.body).font;
    pen.fillText(character, 2, 16);
    return pen.getImageData(0, 0, 20, 20).data.join();
  });
  return one !== other;
}

/** Begins a walk by Tab. `step` judges where the focus is, and says when it has come round. */
export function beginWalk() {
  const scope = [...document.querySelectorAll('dialog[open]')].at(-1) ?? document.body;
  const named = (element) =>
    `<${element.localName}> “${(element.textContent || element.name || '').slice(0, 40)}”`;
  const CONTROLS = 'button, a[href], input, select, textarea, summary';
  const scrolls = (element) =>
    element.scrollHeight > element.clientHeight + 1 && getComputedStyle(element).overflowY === 'auto';
  const [reached, faults] = [[], []];
  let outside = 0;

  function isInSight(element) {
    const { left, right, top, bottom, height } = element.getBoundingClientRect();
    const isTopmost = (y) => element.contains(document.elementFromPoint((left + right) / 2, y));
    return height > 60
      ? [top + 8, (top + bottom) / 2, bottom - 8].some(isTopmost)
      : [top + 3, bottom - 3].every(isTopmost);
  }

  return {
    step() {
      const element = document.activeElement;
      // Between the last control and the first.
      if (element === document.body) return ++outside > 2;
      if (reached.includes(element)) return true;
      if (!scope.contains(element)) faults.push(`the focus left the dialog for ${named(element)}`);
      if (getComputedStyle(element).outlineStyle === 'none') faults.push(`no focus ring: ${named(element)}`);
      if (!isInSight(element)) faults.push(`focused out of sight: ${named(element)}`);
      reached.push(element);
      return false;
    },
    faults() {
      const isBefore = (a, b) => a.compareDocumentPosition(b) & Node.DOCUMENT_POSITION_FOLLOWING;
      const turns = reached.filter((element, index) => index && !isBefore(reached[index - 1], element));
      if (turns.length > 1) faults.push(`out of order: ${turns.map(named).join(', ')}`);
      // Arrow keys lead from one radio button to the others, and scroll what holds the focus.
      const isServed = (element) =>
        reached.some((one) => element.contains(one) || (one.type === 'radio' && one.name === element.name));
      const missed = [scope, ...scope.querySelectorAll('*')]
        .filter((element) => element.checkVisibility() && !element.disabled)
        .filter((element) => (element.matches(CONTROLS) || scrolls(element)) && !isServed(element));
      return [...faults, ...missed.map((element) => `never reached: ${named(element)}`)];
    },
  };
}
