import { expect, test } from 'vitest';
import { confirmGateway } from '../../../../main/features/secrets/confirm.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const APPLIED = {
  valid: true,
  config: { secrets: { providers: { clawtray: {} } } },
  configRevisionHash: 'a',
  appliedConfigHash: 'a',
};
const METHODS = { 'config.get': () => APPLIED, 'secrets.reload': () => ({ ok: true }), status: () => ({}) };

function confirmAcrossReconnect(methods) {
  const link = fakeLink(methods);
  link.state.set({ phase: 'waiting', session: 1 });
  const confirmed = confirmGateway({ link, refreshCredential: async () => {} }, [], true);
  link.state.set({ phase: 'connected', session: 2 });
  return confirmed;
}

test('a new token that has closed the connection is confirmed once the gateway is back', async () => {
  expect(await confirmAcrossReconnect(METHODS)).toBe(true);
});

test.each(['secrets.reload', 'status'])(
  'a gateway that is back without %s confirms nothing',
  async (name) => {
    const { [name]: _, ...rest } = METHODS;
    expect(await confirmAcrossReconnect(rest)).toBe(false);
  },
);
