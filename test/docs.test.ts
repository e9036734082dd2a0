// Holds the Markdown files to the repository and to the interface.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '..');
const MOST_WORDS = 12_000;

const read = (file: string): string => readFileSync(resolve(ROOT, file), 'utf8');

const filesIn = (folder: string, ending: string, recursive = false): string[] =>
  existsSync(join(ROOT, folder))
    ? readdirSync(join(ROOT, folder), { recursive, encoding: 'utf8' })
        .filter((name) => name.endsWith(ending))
        .map((name) => join(folder, name))
    : [];

const MANUAL = filesIn('docs', '.md');
const PAGES = [...filesIn('.', '.md'), ...filesIn('docs', '.md', true)];

const withoutBlocks = (file: string): string => read(file).replace(/^ *```[^]*?^ *```/gm, '');
const proseOf = (file: string): string => withoutBlocks(file).replace(/(`+).+?\1/g, 'code');
const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map(([, found]) => found);

/** As GitHub makes them, with a number after each heading that repeats. */
function anchorsOf(file: string): string[] {
  const slugs = captures(withoutBlocks(file), /^#+ (.+)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

const LINKS = PAGES.flatMap((page) =>
  captures(proseOf(page), /\]\(([^)\s]+)[^)]*\)/g)
    .filter((href) => !/^[a-z]+:/.test(href))
    .map((href) => {
      const [path, anchor] = href.split('#');
      return { page, href, anchor, target: resolve(ROOT, path ? join(dirname(page), path) : page) };
    }),
);

test('every relative link and anchor resolves', () => {
  const broken = LINKS.filter(
    ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(LINKS).not.toEqual([]);
  expect(broken.map(({ page, href }) => `${page}: ${href}`)).toEqual([]);
});

test('every page and picture in docs is linked to', () => {
  const files = [...filesIn('docs', '.md', true), ...filesIn('docs/pictures', '.png')];
  expect(files.filter((file) => !LINKS.some(({ target }) => target === join(ROOT, file)))).toEqual([]);
});

test(`the manual is within ${MOST_WORDS} words`, () => {
  expect(MANUAL.map(read).join('\n').match(/\S+/g).length).toBeLessThanOrEqual(MOST_WORDS);
});

test('every bold name in the README and the manual is a string of the interface', () => {
  const strings = JSON.parse(read('resources/locales/zh-CN.json'));
  const unknown = ['README.md', ...MANUAL].flatMap((page) =>
    captures(proseOf(page), /\*\*(.+?)\*\*/g)
      .filter((name) => !Object.hasOwn(strings, name))
      .map((name) => `${page}: ${name}`),
  );
  expect(unknown).toEqual([]);
});
