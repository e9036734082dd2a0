import { expect, test } from 'vitest';
import { leavesOnlyStamps, takingBack } from '../../../../main/features/models/take-back.ts';
import { afterEdits } from '../../../../main/openclaw/config/edit.ts';

const footprint = { providers: ['house'], agents: ['work'], paths: [] };
const before = {
  agents: { entries: { work: { model: 'a/old' } } },
  models: { providers: { house: { baseUrl: 'one' } } },
};
const tried = {
  agents: { entries: { work: { model: 'house-2/m@house-2:setup-1', models: { 'house-2/m': {} } } } },
  models: { providers: { house: { baseUrl: 'one' }, 'house-2': { baseUrl: 'two' } } },
  auth: { profiles: { 'house-2:setup-1': { provider: 'house-2' } } },
};

test('all that a try wrote goes, with the sections that were made for it', () => {
  const now = { ...tried, meta: { lastTouchedVersion: '1' }, plugins: { entries: {} } };
  expect(afterEdits(tried, takingBack(before, tried, footprint))).toEqual(before);
  expect(leavesOnlyStamps(before, now, takingBack(before, now, footprint))).toBe(true);
});

test('what the person has set since a kill stays', () => {
  const byHand = [
    [['agents', 'entries', 'work', 'model'], 'b/mine'],
    [['models', 'providers', 'house', 'baseUrl'], 'moved'],
    [['auth', 'profiles', 'b:mine'], { provider: 'b' }],
    [['models', 'providers', 'b'], { baseUrl: 'three' }],
  ];
  const now = afterEdits(tried, byHand);
  const edits = takingBack(before, now, footprint);
  expect([afterEdits(now, edits), leavesOnlyStamps(before, now, edits)]).toEqual([
    afterEdits(before, byHand),
    false,
  ]);
});
