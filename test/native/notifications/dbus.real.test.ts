import { expect, onTestFinished, test, vi } from 'vitest';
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

async function requestsOn(capabilities, name) {
  const home = await scratchHome();
  await startBus(home);
  const notes = await startNotifications(home, capabilities, name);
  const notifier = dbusNotifier(home.env, '');
  onTestFinished(() => notifier.stop().then(notes.stop));
  const pressed = [];
  const buttons = [{ key: 'approve', label: 'Approve', grants: true }];
  function show(title) {
    notifier.show({
      title,
      body: 'ls',
      buttons,
      sticky: true,
      onAction: (key) => pressed.push(`${title} ${key}`),
    });
    return notes.next(new RegExp(title));
  }
  return { notes, pressed, show };
}

test('a server that shows no body gets no Approve, and one that it sends all the same only opens', async () => {
  const { notes, pressed, show } = await requestsOn(['actions']);
  const note = await show('first');
  notes.press(note, 'approve');
  await expect.poll(() => [note.keys, pressed]).toEqual([['default'], ['first default']]);
});

test('on GNOME, the second half of a double click does not approve the banner that comes next', async () => {
  const { notes, pressed, show } = await requestsOn(['actions', 'body'], 'gnome-shell');
  const shown = [await show('first'), await show('second')];
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  onTestFinished(() => clock.mockRestore());
  for (const note of shown) notes.press(note, 'approve');
  await expect.poll(() => pressed).toEqual(['first approve', 'second default']);
});
