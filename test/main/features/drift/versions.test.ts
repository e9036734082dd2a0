// Each version says who saved it, and whether it can be read.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openDrift } from '../../../support/drift.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { TURN } from '../../../support/turn.ts';

async function setUp() {
  const home = await scratchHome();
  const save = (content) => writeFile(home.configPath, content);
  save('{ a: 1, b: 1, c: 1 }');
  const drift = openDrift(home);
  const text = () => readFileSync(home.configPath, 'utf8');
  const versionOf = (id) => drift.history.state.get().versions.find((version) => version.id === id);
  return { home, save, text, drift, versionOf, onDisk: () => versionOf(drift.read().version) };
}

test('what Clawtray writes is its own while other changes wait, and stays so', async () => {
  const { home, save, drift, onDisk, versionOf } = await setUp();
  save('{ a: 2, b: 2, c: 2 }');
  const outside = onDisk().id;
  const writes = [
    () => drift.editor.set(TURN, [[['d'], 1]]),
    () => drift.undo('a'),
    () => drift.keep('b'),
    () => drift.undo(),
  ];
  const ids = [];
  for (const write of writes) {
    await write();
    ids.push(onDisk().id);
  }
  expect([outside, ...ids].map((id) => versionOf(id).reason)).toEqual([
    'changed',
    ...Array(4).fill('clawtray'),
  ]);
  await drift.restore(TURN, drift.read().revision, outside);
  expect(onDisk().reason).toBe('clawtray');
  await drift.close();
  expect(openDrift(home).history.state.get().versions[0]).toMatchObject({ id: outside, reason: 'clawtray' });
});

test('so is what OpenClaw writes for it, side effects too, but not what someone saves meanwhile', async () => {
  const { home, save, drift, onDisk } = await setUp();
  const asOpenClaw = (config) => (copyFileSync(home.configPath, `${home.configPath}.bak`), save(config));
  const reasons = [];
  await drift.editor.during(TURN, [['a']], async () => {
    for (const [write, config] of [
      [asOpenClaw, { a: 2, b: 2, c: 1 }],
      [asOpenClaw, { a: 2, b: 3, c: 1 }],
      [save, { a: 2, b: 3, c: 2 }],
    ]) {
      write(config);
      reasons.push(onDisk().reason);
    }
  });
  await drift.editor.during(TURN, [], async () => save({ doctor: true }));
  reasons.push(onDisk().reason);
  drift.context.lock.frozen.set({ reason: 'An update', mayRun: false });
  save({ migrated: true });
  drift.live.reload();
  drift.context.lock.frozen.set(null);
  expect([...reasons, onDisk().reason]).toEqual(['clawtray', 'clawtray', 'changed', 'clawtray', 'clawtray']);
});

test.each([
  ['a syntax error', '{ a: 1 // an hour of work', /syntax error/],
  ['a missing include', '{ $include: "gone.json" }', /does not exist/],
  ['another encoding', Buffer.from('{ a: 2 }', 'utf16le'), /UTF-8/],
])('a version with %s is marked and refused, and can be saved as a copy', async (_name, content, cause) => {
  const { home, save, text, drift, versionOf } = await setUp();
  const working = text();
  save(content);
  const id = drift.read().version;
  await drift.undo();
  expect(versionOf(id).fault).toBe('unreadable');
  await expect(drift.restore(TURN, drift.read().revision, id, true)).rejects.toThrow(cause);
  const [copy] = await drift.copy(TURN, id);
  expect([text(), readFileSync(copy)]).toEqual([working, Buffer.from(content)]);

  // An earlier release kept it without the mark.
  await drift.close();
  const index = join(home.data, 'profiles/default/history/index.json');
  writeFile(index, readFileSync(index, 'utf8').replace(/,\s*"fault": *"unreadable"/, ''));
  const { history } = openDrift(home);
  expect(history.faultOf(id)).toBeUndefined();
  await history.markUnreadable();
  expect(history.faultOf(id)).toBe('unreadable');
});
