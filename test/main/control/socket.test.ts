// The proof that Windows' pipe needs, over a socket of the test's own.
import { expect, onTestFinished, test } from 'vitest';
import { controlAddress } from '../../../main/control/address.ts';
import { NotRunning, clientFor } from '../../../main/control/client.ts';
import { claimControl } from '../../../main/control/server.ts';
import { scratchHome } from '../../support/scratch.ts';

const KEY = Buffer.from('ours');

async function serve(key) {
  const address = controlAddress((await scratchHome()).data);
  const heard = [];
  const control = await claimControl({ ...address, key });
  control.serve(async (name, args) => heard.push([name, args]));
  onTestFinished(control.close);
  return { heard, control, call: clientFor({ ...address, key: KEY }) };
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
