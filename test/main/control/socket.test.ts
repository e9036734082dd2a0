// The control socket, with a dispatch of the test's own. The proof is what Windows' pipe needs.
import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { controlAddress } from '../../../main/control/address.ts';
import { NotRunning, clientFor } from '../../../main/control/client.ts';
import { claimControl } from '../../../main/control/server.ts';
import { scratchHome } from '../../support/scratch.ts';

const KEY = Buffer.from('ours');

async function serve(key, dispatch) {
  const address = controlAddress((await scratchHome()).data);
  const heard = [];
  const control = await claimControl({ ...address, key });
  control.serve(dispatch ?? (async (name, args) => heard.push([name, args])));
  onTestFinished(control.close);
  return { address, heard, control, call: clientFor({ ...address, key: KEY }) };
}

test('a server with the key gets the request', async () => {
  const { heard, control, call } = await serve(KEY);
  expect(await call('setSecret', { value: 'planted' })).toBe(1);
  expect(heard).toEqual([['setSecret', { value: 'planted' }]]);
  control.close();
  await expect(call('snapshot', {})).rejects.toThrow(NotRunning);
});

test.each([
  ['another key', Buffer.from('theirs')],
  ['no key', undefined],
])('a server with %s is told nothing', async (_name, key) => {
  const { heard, call } = await serve(key);
  await expect(call('setSecret', { value: 'planted' })).rejects.toThrow(/Another program holds/);
  expect(heard).toEqual([]);
});

test.each([
  ['never read their reply', '{"name":"large"}\n'],
  ['never finish their request', '{"name":'],
  ['wait for a command that does not end', '{"name":"endless"}\n'],
])('clients that %s do not lock out the next', async (_what, sent) => {
  const replies = { large: 'x'.repeat(2 ** 20), endless: new Promise(() => {}), stopEverything: 'stopped' };
  const { address } = await serve(undefined, async (name) => replies[name]);
  for (let count = 0; count < 100; count++) {
    const socket = connect(address.path)
      .pause()
      .on('error', () => {});
    onTestFinished(() => socket.destroy());
    await once(socket, 'connect');
    socket.write(sent);
  }
  expect(await clientFor({ path: address.path })('stopEverything', {})).toBe('stopped');
});

test('a client is told what it waits for, and one that leaves withdraws its request', async () => {
  let waiter;
  const { address } = await serve(undefined, (name, _args, _origin, given) => {
    (waiter = given).tell('Secrets are being moved.');
    return name === 'endless' ? new Promise(() => {}) : 'done';
  });
  const told = [];
  expect(await clientFor({ path: address.path }, (line) => told.push(line))('revertDrift', {})).toBe('done');
  expect(told).toEqual(['Secrets are being moved.']);
  const socket = connect(address.path);
  socket.write('{"name":"endless"}\n');
  await once(socket, 'data');
  expect(waiter.signal.aborted).toBe(false);
  socket.destroy();
  await once(waiter.signal, 'abort');
});

test.each([
  ['with a key', KEY],
  ['without one', undefined],
])('events come whole and in order before the reply, %s', async (_how, key) => {
  const events = [[], 'line\u2028separator', '好'.repeat(200_000)];
  const { address } = await serve(key, async (_name, _args, _origin, { emit }) => {
    events.forEach((event) => emit(event));
    return 'done';
  });
  const heard = [];
  expect(await clientFor({ ...address, key })('watch', {}, (event) => heard.push(event))).toBe('done');
  expect(heard).toEqual(events);
});

test('a client that does not read its events is dropped', async () => {
  const { promise, resolve } = Promise.withResolvers();
  const { address } = await serve(undefined, (_name, _args, _origin, { emit, signal }) => {
    resolve(once(signal, 'abort').then(() => signal.aborted));
    for (let count = 0; count < 8; count++) emit('x'.repeat(2 ** 20));
    return new Promise(() => {});
  });
  const socket = connect(address.path)
    .pause()
    .on('error', () => {});
  onTestFinished(() => socket.destroy());
  socket.write('{"name":"watch"}\n');
  expect(await promise).toBe(true);
});
