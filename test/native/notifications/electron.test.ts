// The macOS and Windows adapter, against a stand-in for Electron's Notification.
import { EventEmitter } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';

const made = [];
vi.doMock('electron', () => ({
  Notification: class extends EventEmitter {
    static isSupported = () => true;
    show = vi.fn();
    close = vi.fn();
    constructor(options) {
      super();
      made.push(Object.assign(this, { options }));
    }
  },
}));
const { electronNotifier } = await import('../../../native/notifications/electron.ts');

test('buttons, a click, a dismissal and a refusal', () => {
  const notifier = electronNotifier();
  const onAction = vi.fn();
  const buttons = [
    { key: 'approve', label: 'Approve' },
    { key: 'deny', label: 'Deny' },
  ];
  const withdraw = notifier.show({ title: '<b>Eve</b> &', body: 'b', buttons, sticky: true, onAction });
  const [shown] = made;
  expect(shown.options).toMatchObject({
    title: '<b>Eve</b> &',
    actions: [
      { type: 'button', text: 'Approve' },
      { type: 'button', text: 'Deny' },
    ],
  });
  shown.emit('action', { actionIndex: 0 });
  shown.emit('action', {}, 1);
  shown.emit('click');
  shown.emit('close');
  expect(onAction.mock.calls.flat()).toEqual(['approve', 'deny', 'default']);
  shown.emit('failed', {}, 'not signed');
  expect(notifier.state.get().problem).toContain('not signed');
  withdraw();
  expect(shown.close).toHaveBeenCalled();
});

test('a body past four lines loses the buttons that grant, and the others still mean what they say', () => {
  const onAction = vi.fn();
  const buttons = [
    { key: 'approve', label: 'Approve', grants: true },
    { key: 'deny', label: 'Deny' },
  ];
  const body = 'WWWWWWWWWWWWWWW '.repeat(5);
  electronNotifier().show({ title: 't', body, hint: 'Click to review.', buttons, sticky: true, onAction });
  expect(made.at(-1).options).toMatchObject({
    body: `Click to review.\n${body}`,
    actions: [{ text: 'Deny' }],
  });
  made.at(-1).emit('action', { actionIndex: 0 });
  expect(onAction.mock.calls).toEqual([['deny']]);
});

test('a request that the system refused is offered again until it is withdrawn', () => {
  vi.useFakeTimers();
  onTestFinished(vi.useRealTimers);
  const withdraw = electronNotifier().show({ title: 't', body: 'b', buttons: [], sticky: true });
  const shown = made.at(-1);
  for (const then of [() => {}, withdraw]) {
    shown.emit('failed', {}, 'not allowed');
    then();
    vi.runAllTimers();
  }
  expect(shown.show).toHaveBeenCalledTimes(2);
});
