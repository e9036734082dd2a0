// Against a stand-in for Electron, since only macOS has the events.
import { EventEmitter } from 'node:events';
import { beforeEach, expect, test, vi } from 'vitest';

const [app, powerMonitor] = [new EventEmitter(), new EventEmitter()];
const dialog = { showMessageBox: vi.fn() };
const window = { close: vi.fn(), isDestroyed: () => false };
const dispatch = vi.fn();
let windows, state;
vi.doMock('electron', () => ({ app, powerMonitor, dialog, BrowserWindow: { getAllWindows: () => windows } }));
const { guardQuit } = await import('../../../main/shell/quit-guard.ts');

const guard = (platform) => guardQuit({ snapshot: { get: () => state }, dispatch }, platform);
const answer = (label) =>
  dialog.showMessageBox.mockImplementation(async (_, { buttons }) => ({ response: buttons.indexOf(label) }));

/** Whether the quit was held up. */
async function askToQuit() {
  const preventDefault = vi.fn();
  app.emit('before-quit', { preventDefault });
  await new Promise(setImmediate);
  return preventDefault.mock.calls.length > 0;
}

beforeEach(() => {
  vi.resetAllMocks();
  for (const emitter of [app, powerMonitor]) emitter.removeAllListeners();
  windows = [window];
  state = {
    quitting: false,
    services: [
      { label: 'Gateway', owner: 'tray' },
      { label: 'gloves', owner: 'external' },
    ],
  };
});

test.each([
  ['Close the window', [], 1],
  ['Cancel', [], 0],
  ['Quit', [{ leaveRunning: false }], 0],
  ['Quit and leave running', [{ leaveRunning: true }], 0],
])('⌘Q in the window says what would stop; then “%s”', async (label, quits, closes) => {
  guard('darwin');
  answer(label);
  expect(await askToQuit()).toBe(true);
  expect(dialog.showMessageBox.mock.calls[0][1].detail).toMatch(/^Quitting stops Gateway\. /);
  expect([dispatch.mock.calls.map(([, args]) => args), window.close.mock.calls.length]).toEqual([
    quits,
    closes,
  ]);
});

test.each([false, true])('a logout is never held up or asked about; in a drain: %s', async (quitting) => {
  guard('darwin');
  state.quitting = quitting;
  powerMonitor.emit('shutdown');
  expect([await askToQuit(), dialog.showMessageBox.mock.calls]).toEqual([false, []]);
});

test.each([
  ['darwin', []],
  ['linux', [window]],
])('on %s with the windows %j, a request to quit stops the services first', async (platform, open) => {
  windows = open;
  const allow = guard(platform);
  expect([await askToQuit(), dispatch.mock.calls]).toEqual([
    true,
    [['quit', { leaveRunning: false }, 'menu']],
  ]);
  allow();
  expect(await askToQuit()).toBe(false);
});
