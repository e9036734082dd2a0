import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openDecisionHistory } from '../../../../main/features/inbox/history.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

const alerts = { warn: expect.fail, raise: expect.fail };

test('the decision history is bounded, survives a restart, and is not flushed by undecided requests', async () => {
  const { data } = await scratchHome();
  const history = openDecisionHistory(data, alerts);
  for (let at = 0; at < 600; at++)
    history.record({ at, kind: 'dm', title: 'a', outcome: 'approved', origin: 'cli' });
  for (let at = 0; at < 600; at++) history.record({ at, kind: 'dm', title: 'b', outcome: 'expired' });
  history.stop();
  const reopened = openDecisionHistory(data, alerts).state.get();
  expect([reopened.length, reopened.filter(({ origin }) => origin).length, reopened.at(-1).at]).toEqual([
    600, 500, 100,
  ]);
});

test.each([1, 2])(
  'a version %i decision history opens whole, and is kept when more is added',
  async (version) => {
    const { data } = await scratchHome();
    const decisions = [
      { at: 2, kind: 'exec', title: 'a', detail: 'ls', outcome: 'always', origin: 'window' },
      { at: 1, kind: 'dm', title: 'b', outcome: 'expired' },
    ];
    const file = writeFile(join(data, 'decisions.json'), { version, decisions });
    const history = openDecisionHistory(data, alerts);
    expect(history.state.get()).toEqual(decisions);
    const answered = { at: 3, kind: 'question', title: 'c', outcome: 'answered', origin: 'cli' };
    history.record(answered);
    history.stop();
    expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({
      version: 3,
      decisions: [answered, ...decisions],
    });
  },
);
