import { expect, test } from 'vitest';
import { readAuth } from '../../../../main/features/models/credentials.ts';
import { placeOfKey } from '../../../../main/features/models/direct-key.ts';
import { offersToChoose, offersToRenew } from '../../../../main/features/models/offers.ts';
import { pageOf, promptOf, valueOf } from '../../../../main/features/models/prompt.ts';
import { authStatus } from '../../../../main/openclaw/api/models.ts';
import { detection } from '../../../../main/openclaw/api/wizards.ts';
import { fakeLink } from '../../../support/fake-link.ts';

const profile = (profileId, type = 'api_key', source = 'saved') => ({ profileId, type, source });
const authWith = (profiles, profileOrder) =>
  authStatus.parse({
    providers: [{ provider: 'acme', profiles, profileOrder }],
    providerCapabilities: [{ provider: 'acme', apiKeySupported: true, quickApiKeySetup: true }],
  });
const withKey = (apiKey, name = 'acme') => ({ models: { providers: { [name]: { apiKey } } } });
const inProfile = (profileId) => ({ profileId, agentId: 'main' });
const [A, B] = [profile('acme:a'), profile('acme:b')];

test.each([
  ['none yet', {}, [], undefined, undefined],
  ['the config, before a profile', withKey('sk-1'), [A], undefined, { provider: 'acme' }],
  ['the config, under another spelling', withKey('${KEY}', 'Acme'), [], undefined, { provider: 'Acme' }],
  ['the profile that the config names', withKey('acme:b'), [A, B], undefined, inProfile('acme:b')],
  [
    'the profile that the model is pinned to',
    { agents: { defaults: { model: 'acme/x@acme:b' } } },
    [A, B],
    undefined,
    inProfile('acme:b'),
  ],
  ['the first in the order', {}, [A, B], ['acme:b', 'acme:a'], inProfile('acme:b')],
  ['never a login', {}, [profile('acme:me', 'oauth')], undefined, undefined],
  ['never another program’s', {}, [profile('acme:cli', 'api_key', 'external')], undefined, undefined],
])('the key that is replaced: %s', (_name, config, profiles, order, place) =>
  expect(placeOfKey({ provider: 'acme', agentId: 'main' }, config, authWith(profiles, order))).toEqual(place),
);

test('a provider that only the config knows gets its key there', () =>
  expect(placeOfKey({ provider: 'own', agentId: 'main' }, withKey(undefined, 'own'), authWith([]))).toEqual({
    provider: 'own',
  }));

test('a key is direct only on this computer, and only the plain key of a provider that needs nothing else', () => {
  const found = detection.parse({
    manualProviders: [
      { id: 'key', brandId: 'acme', label: 'Key' },
      { id: 'token', brandId: 'acme', label: 'Token' },
      { id: 'other', brandId: 'other', label: '\u202eOther' },
      { id: 7 },
    ],
  });
  const offers = offersToChoose(found, authWith([]), true);
  expect(offers.map(({ direct, label }) => [direct, label])).toEqual([
    [true, 'Key'],
    [false, 'Token'],
    [false, '⟨U+202E⟩Other'],
  ]);
  expect(offersToChoose(found, authWith([]), false).some(({ direct }) => direct)).toBe(false);
});

test('a provider that the gateway has never heard of is offered no key', () =>
  expect(offersToRenew('nobody', authWith([]), false)).toEqual([]));

test.each([
  ['https://example.org/a?b', true],
  ['http://localhost:1455/auth', true],
  ['http://example.org/', false],
  ['file:///etc/passwd', false],
  ['ms-msdt:/id', false],
  ['not an address', false],
])('a wizard may have %s opened: %s', (externalUrl, opens) =>
  expect(Boolean(pageOf({ externalUrl }))).toBe(opens),
);

test('a prompt for a key is masked and not filled in, whether or not it is marked', () => {
  const step = { id: '1', type: 'text', message: 'Enter API key', initialValue: 'planted', options: [] };
  expect(promptOf(step, null, String)).toMatchObject({ secret: true, initial: '' });
  expect(promptOf({ ...step, message: 'Model' }, null, String)).toMatchObject({
    secret: false,
    initial: 'planted',
  });
});

test('a choice is answered with the gateway’s own value, and needs exactly one', () => {
  const step = { type: 'select', options: [{ value: { id: 1 } }, { value: 'b' }] };
  expect(valueOf(step, { picks: [0] })).toEqual({ id: 1 });
  expect(valueOf({ ...step, type: 'multiselect' }, { picks: [1, 9] })).toEqual(['b']);
  expect(valueOf({ type: 'confirm' }, { picks: [0] })).toBe(false);
  expect(() => valueOf(step, { picks: [] })).toThrow('Choose one');
});

test('a list of credentials that the gateway is still working out is not taken for an empty one', async () => {
  const replies = [
    { providers: [], unavailable: { code: 'PREPARED_MODEL_AUTH_UNAVAILABLE' } },
    { providers: [{ provider: 'acme' }] },
  ];
  const { providers } = await readAuth(fakeLink({ 'models.authStatus': () => replies.shift() }));
  expect(providers.rows).toMatchObject([{ provider: 'acme' }]);
});
