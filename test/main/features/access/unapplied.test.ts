import { expect, onTestFinished, test, vi } from 'vitest';
import { createAlerts } from '../../../../main/base/alerts.ts';
import { accessCommands } from '../../../../main/features/access/commands.ts';
import { localConfig } from '../../../../main/features/access/config-source.ts';
import { fakeLink } from '../../../support/fake-link.ts';
import { TURN } from '../../../support/turn.ts';

test('a change that the gateway puts off while it works is told of, until it has been applied', async () => {
  vi.useFakeTimers();
  onTestFinished(vi.useRealTimers);
  let appliedConfigHash = 'old';
  const link = fakeLink({
    'config.get': () => ({ valid: true, config: { owner: 7 }, configRevisionHash: 'new', appliedConfigHash }),
  });
  const { change, isUnapplied } = localConfig({
    config: { reload: () => ({}) },
    gateway: { link },
    editor: { async set() {} },
  });
  const alerts = createAlerts();
  const makeOwner = (turn) => change(turn, () => [[['owner'], 7]]);
  void accessCommands({ alerts }, { isUnapplied, makeOwner }).makeOwner.run({ id: 'a' }, 'window', TURN);

  await vi.advanceTimersByTimeAsync(20_000);
  expect(alerts.state.get()).toMatchObject([{ body: expect.stringContaining('when its current work ends') }]);
  appliedConfigHash = 'new';
  await vi.advanceTimersByTimeAsync(3000);
  expect(alerts.state.get()).toEqual([]);
});
