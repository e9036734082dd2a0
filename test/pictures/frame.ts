// Readies the window for a scene's picture, and refuses one that shows what belongs to this computer.
import { tmpdir } from 'node:os';
import { ROOT } from '../support/clawtray.ts';
import { resize, settle } from '../support/electron.ts';

const [WIDTH, HEIGHT, LEAST_HEIGHT, MARGIN] = [940, 680, 440, 11];

function wordsInSight() {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const [range, words] = [new Range(), []];
  while (walker.nextNode()) {
    range.selectNode(walker.currentNode);
    const { top, bottom } = range.getBoundingClientRect();
    if (bottom > 0 && top < innerHeight) words.push(walker.currentNode.nodeValue);
  }
  return words;
}

/** With `from`, the page is scrolled to that element. With `to`, the window is made to end below that one. */
export async function frame({ page, tray }, name, { from, to } = {}) {
  await resize(tray, page, { width: WIDTH, height: HEIGHT });
  await settle(page);
  const scroll = () =>
    (from ?? page.locator('h1')).evaluate(
      (first, isTop) => (isTop ? first.closest('main').scrollTo(0, 0) : first.scrollIntoView()),
      !from,
    );
  await scroll();
  if (to) {
    const { y, height } = await to.boundingBox();
    await resize(tray, page, {
      width: WIDTH,
      height: Math.max(Math.round(y + height) + MARGIN, LEAST_HEIGHT),
    });
    await scroll();
  }
  await page.evaluate(() => document.activeElement.blur());
  await page.locator('[data-settling], [aria-disabled=true]').first().waitFor({ state: 'detached' });
  await settle(page);
  const local = [`${tmpdir()}/`, ROOT, process.env.HOME, '127.0.0.1', 'planted'];
  const shown = (await page.evaluate(wordsInSight)).filter((text) => local.some((one) => text.includes(one)));
  if (shown.length) throw new Error(`The picture “${name}” would show:\n${shown.join('\n')}`);
}
