import { expect, onTestFinished, test, vi } from 'vitest';
import { bootEnded, confirmGateway, isBooting } from '../../../../main/features/secrets/confirm.ts';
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

function withFakeTime(methods) {
  vi.useFakeTimers();
  onTestFinished(vi.useRealTimers);
  return { link: fakeLink(methods), refreshCredential: async () => {} };
}

test('a gateway that still answers for the config from before confirms nothing', async () => {
  const gateway = withFakeTime({ ...METHODS, 'config.get': () => ({ ...APPLIED, hash: 'old' }) });
  const confirmed = confirmGateway(gateway, [], true, { readingBefore: 'old a' });
  await vi.advanceTimersByTimeAsync(60_000);
  expect(await confirmed).toBe(false);
});

test('a restart that takes minutes is waited for', async () => {
  const gateway = withFakeTime(METHODS);
  const deps = { gateway, services: { statusOf: () => ({ state: 'starting', pid: 7 }) } };
  gateway.link.state.set({ phase: 'waiting', session: 1 });
  const confirmed = confirmGateway(gateway, [], true, {
    outlastBoot: async () => isBooting(deps) && bootEnded(deps),
  });
  await vi.advanceTimersByTimeAsync(300_000);
  gateway.link.state.set({ phase: 'connected', session: 2 });
  await vi.advanceTimersByTimeAsync(1000);
  expect(await confirmed).toBe(true);
});
