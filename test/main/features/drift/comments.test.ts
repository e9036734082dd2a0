// No Keep, Revert or edit of Clawtray's loses a comment, or parts it from what it is about.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import JSON5 from 'json5';
import { expect, test } from 'vitest';
import { openDrift } from '../../../support/drift.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { TURN } from '../../../support/turn.ts';

const TEXT = `// My gateway
{
  channels: {
    // The family bot
    telegram: { // since May
      allowFrom: [
        "1", // Ann
        /* Bob,
           at work */
        "2",
        "3", // Cy
        // room for more
      ],
      dmPolicy: "allowlist", // never open
    },
  },
  ui: { name: "Claw" },
}
`;
const LIST = ['channels', 'telegram', 'allowFrom'];
const COMMENTS = /\/\/.*|\/\*[^]*?\*\//g;
const commentsIn = (text) => (text.match(COMMENTS) ?? []).toSorted();
const withDan = (text) => text.replace('// Cy\n', '// Cy\n        "4", // Dan\n');

async function setUp(main = TEXT, included = {}) {
  const home = await scratchHome();
  const save = (content, name = 'openclaw.json') => writeFile(join(home.stateDir, name), content);
  const text = (name = 'openclaw.json') => readFileSync(join(home.stateDir, name), 'utf8');
  for (const [name, content] of Object.entries(included)) save(content, name);
  save(main);
  return { save, text, drift: openDrift(home) };
}

test('a sender that OpenClaw added is reverted, and the comments that it dropped come back', async () => {
  const { save, text, drift } = await setUp();
  const written = JSON5.parse(TEXT);
  written.channels.telegram.allowFrom.push('4');
  written.ui.name = 'Paw';
  save(written);
  await drift.undo(LIST.join('.'));
  expect(text()).toBe(TEXT.replace('Claw', 'Paw'));
});

test('a section that was deleted comes back with its comments, row by row', async () => {
  const { save, text, drift } = await setUp();
  save('// My gateway\n{\n  ui: { name: "Claw" },\n}\n');
  for (const path of drift.paths()) await drift.undo(path);
  expect([commentsIn(text()), drift.read().state]).toEqual([commentsIn(TEXT), 'clean']);
  expect(text()).toMatch(
    /family bot\n +"telegram": \{ \/\/ since May\n[^]*"1", \/\/ Ann\n[^]*"allowlist",? \/\/ never/,
  );
});

test('a kept line has its comment after Revert all, and a line that was deleted leaves none', async () => {
  const { save, text, drift } = await setUp();
  const kept = withDan(TEXT).replace('        "1", // Ann\n', '');
  save(kept.replace('Claw', 'Paw'));
  await drift.keep(LIST.join('.'));
  await drift.undo();
  expect(commentsIn(text())).toEqual(commentsIn(kept));
  expect(text()).toMatch(/"4",? \/\/ Dan\n/);
});

test.each([[[]], [['ui.name']]])(
  'reverting %j leaves a comment that was added or reworded',
  async (paths) => {
    const { save, text, drift } = await setUp();
    const noted = TEXT.replace('// Ann', '// Ann, my sister').replace('  ui:', '  // Looks\n  ui:');
    save(noted.replace('Claw', 'Paw'));
    await drift.undo(...paths);
    expect(text()).toBe(noted);
  },
);

test('a sender that moved to another list keeps its comment there when the first is reverted', async () => {
  const { save, text, drift } = await setUp();
  save(
    TEXT.replace('        "1", // Ann\n', '').replace(
      'dmPolicy',
      'groupAllowFrom: [\n"1", // Ann\n],\ndmPolicy',
    ),
  );
  await drift.undo(LIST.join('.'));
  expect(text().match(/"1", \/\/ Ann/g)).toHaveLength(2);
});

test('a section that was an included file comes back with that file’s comments', async () => {
  const { save, text, drift } = await setUp('{ a: 1, ui: { $include: "ui.json5" } }', {
    'ui.json5': '// Looks\n{\n  name: "Claw", // chosen by Ann\n}',
  });
  save('{ a: 2 }');
  await drift.undo('ui');
  expect(text()).toMatch(/Looks\n[^]*"Claw" \/\/ chosen by Ann/);
});

test('a list that is a file of its own is edited there', async () => {
  const main = '{ allowFrom: { $include: "who.json5" } }';
  const { text, drift } = await setUp(main, {
    'who.json5': '// Who\n[\n  "1", // Ann\n  "2", // Bob\n] // end',
  });
  await drift.editor.set(TURN, [[['allowFrom'], ['2']]]);
  expect([text(), text('who.json5')]).toEqual([main, '// Who\n[\n   // Ann\n  "2", // Bob\n] // end']);
});

test.each([3, 500])(
  'in a list of %i that Clawtray sets, each item that stays has its comment',
  async (length) => {
    const ids = Array.from({ length }, (_, n) => `${n}`);
    const { text, drift } = await setUp(
      `{ list: [\n${ids.map((id) => `  "${id}", // of ${id}\n`).join('')}] }`,
    );
    await drift.editor.set(TURN, [[['list'], ['new', ...ids.slice(1).toReversed()]]]);
    expect(text().match(/"(\d+)",? \/\/ of \1\n/g)).toHaveLength(length - 1);
    expect(commentsIn(text())).toHaveLength(length);
  },
);

test('a comment cannot smuggle a setting past Revert all', async () => {
  const { save, text, drift } = await setUp();
  save(TEXT.replace('  ui:', '  // note\u2028 open: true,\n  ui:'));
  await drift.undo();
  expect(JSON5.parse(text())).toEqual(JSON5.parse(TEXT));
});

const scalar = fc.constantFrom('x', 'y', 'z', 1, 2, true);
const list = fc.uniqueArray(fc.oneof(scalar, fc.record({ id: fc.nat(2), on: fc.boolean() })), {
  maxLength: 4,
  selector: (item) => JSON.stringify(item.id === undefined ? item : [item.id]),
});
const section = (depth) =>
  fc.record(
    { k: scalar, l: list, ...(depth && { s: section(depth - 1), t: section(depth - 1) }) },
    { requiredKeys: ['k'] },
  );
const config = fc
  .record({ main: section(2), part: section(1) })
  .map((tree) => JSON.parse(JSON.stringify(tree)));

const nameOf = (parent, key) => (Array.isArray(parent) ? `i${parent[key].id ?? `_${parent[key]}`}` : key);
const placesIn = (value, place = '') => [
  place,
  ...(typeof value === 'object'
    ? Object.keys(value).flatMap((key) => placesIn(value[key], `${place}.${nameOf(value, key)}`))
    : []),
];

/** Every value gets comments that name its place, in a style that follows from that place and the seed. */
function written(value, place, seed, lead = '', comma = '') {
  const style = [...place].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 997, seed) % 6;
  const isList = Array.isArray(value);
  const parts = Object.keys(typeof value === 'object' ? value : {}).map((key) =>
    written(value[key], `${place}.${nameOf(value, key)}`, seed, isList ? '' : `${key}: `, ','),
  );
  const inside = `${style % 2 ? ` // <${place}>opens` : ''}\n${parts.join('')}${style % 3 ? '' : `// <${place}>closes\n`}`;
  const body = typeof value === 'object' ? (isList ? `[${inside}]` : `{${inside}}`) : JSON.stringify(value);
  const note = `<${place}>`;
  return [
    `// ${note}\n${lead}${body}${comma}\n`,
    `${lead}${body}${comma} // ${note}\n`,
    `/* ${note}\n goes on */ ${lead}${body}${comma}\n`,
    `${lead}${body} /* ${note} */${comma}\n`,
    `${lead}/* ${note} */ ${body}${comma}\n`,
    `// ${note}above\n${lead}${body}${comma} /* ${note}one */ // ${note}two\n`,
  ][style];
}

test('through any Keeps and Reverts, every value that is there in the end has its comments, once', async () => {
  const { save, text, drift } = await setUp('{}');
  const both = () => text() + text('part.json5');
  const notesIn = (all) => all.match(/<[^>]*>\w*/g) ?? [];
  const step = fc.record({ verb: fc.constantFrom('keep', 'undo'), row: fc.nat() });
  const how = fc.record({
    seed: fc.nat(5),
    newline: fc.constantFrom('\n', '\r\n'),
    isStripped: fc.boolean(),
    last: fc.constantFrom('keep', 'undo'),
  });
  await fc.assert(
    fc.asyncProperty(config, config, fc.array(step), how, async (before, after, steps, way) => {
      function put({ main, part }, change = (content) => content) {
        const files = [
          `{\n${written(main, '.main', way.seed, 'main: ', ',')}part: { $include: "part.json5" }\n}`,
          written(part, '.part', way.seed),
        ];
        const [first, second] = files.map((content) => change(content).replaceAll('\n', way.newline));
        save(first);
        save(second, 'part.json5');
      }
      put(before);
      await drift.keep();
      const accepted = notesIn(both());
      put(after, way.isStripped ? (content) => JSON.stringify(JSON5.parse(content), null, 2) : undefined);
      const outside = notesIn(both());
      const rows = () => drift.read().changes.filter(({ id }) => id !== '@file.size');
      let hasReverted = false;
      for (const { verb, row } of [...steps, { verb: way.last }]) {
        if (!rows().length) break;
        await drift[verb](...(row === undefined ? [] : [rows()[row % rows().length].id]));
        hasReverted ||= verb === 'undo';
      }
      const places = new Set(placesIn(drift.live.get().value));
      const isThere = (note) => places.has(/<(.*)>/.exec(note)[1]);
      const due = new Set([...outside, ...(hasReverted ? accepted : [])].filter(isThere));
      expect(drift.read().state).toBe('clean');
      expect(notesIn(both()).filter(isThere).toSorted()).toEqual([...due].toSorted());
      if (way.newline === '\r\n') expect(both()).not.toMatch(/[^\r]\n/);
    }),
    { seed: 28, numRuns: 80 },
  );
});
