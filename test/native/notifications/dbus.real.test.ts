import { expect, onTestFinished, test } from 'vitest';
import { dbusNotifier } from '../../../native/notifications/dbus.ts';
import { startBus, startNotifications } from '../../support/desktop.ts';
import { scratchHome } from '../../support/scratch.ts';

test('a notification that the server refuses is sent again, and its button works', async () => {
  const home = await scratchHome();
  await startBus(home);
  const notes = await startNotifications(home);
  const notifier = dbusNotifier(home.env, '');
  onTestFinished(() => notifier.stop().then(notes.stop));
  await expect.poll(() => notifier.state.get().support).toBe('buttons');

  const pressed = [];
  notes.refuse(1);
  notifier.show({
    title: 'Eve',
    body: '',
    buttons: [{ key: 'deny', label: 'Deny' }],
    sticky: true,
    onAction: (key) => pressed.push(key),
  });
  await expect.poll(() => notifier.state.get().support).toBe('none');
  notes.press(await notes.next(/Eve/), 'deny');
  await expect.poll(() => pressed).toEqual(['deny']);
  expect([notes.all.length, notifier.state.get().support]).toEqual([1, 'buttons']);
});
