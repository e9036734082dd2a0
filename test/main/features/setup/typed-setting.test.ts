import { expect, test } from 'vitest';
import { z } from 'zod';
import { SETTINGS, wordsFor } from '../../../../main/base/settings-info.ts';
import { typedSetting } from '../../../../main/features/setup/typed-setting.ts';

const read = (name, typed) =>
  typedSetting(
    SETTINGS.find(({ key }) => key === name),
    typed,
  );

test.each([
  ...['true', 'ON', 'yes', 'y', '1', ' on ', '是', "'on'"].map((word) => ['autoRestore', word, true]),
  ...['false', 'Off', 'no', '0', 'disabled'].map((word) => ['autoRestore', word, false]),
  ...['5', '$5', '5 USD', '5.00', "'$5'"].map((word) => ['dailyLimit', word, 5]),
  ['dailyLimit', '2,50', 2.5],
  ...['null', 'None', 'off'].map((word) => ['dailyLimit', word, null]),
  ['profile', '123', '123'],
  ['profile', 'off', 'off'],
  ['profile', '', ''],
  ['profile', 'none', ''],
  ['profile', '"none"', 'none'],
  ['remote', 'none', null],
  ['remote', '{sshTarget: "me@host"}', { url: '', fingerprint: '', sshTarget: 'me@host', remotePort: 18789 }],
  ['sidecars', 'none', []],
])('%s typed as %j is %j', (key, typed, value) => expect(read(key, typed)).toEqual(value));

test.each([
  ['autoRestore', 'none', /true or false/],
  ['autoRestore', '', /true or false/],
  ['dailyLimit', '', /A shell drops \$5/],
  ['dailyLimit', '1,000', /could mean/],
  ['dailyLimit', '€5', /US dollars/],
  ['dailyLimit', '1.2.3', /number/],
  ...['0', '$0', '0.00 USD', '-5', '$-5'].map((word) => ['dailyLimit', word, /above 0, or “none”/]),
  ['remote', 'wss://host', /such as '\{"url"/],
  ['sidecars', '[{id: "a", env: {KEY: planted}}]', /^The value is not valid JSON\. [^"]*$/],
  ['sidecars', '[{id: "gateway", command: "x"}]', /^0\.id: /],
])('%s typed as %j is refused', (key, typed, error) => expect(() => read(key, typed)).toThrow(error));

test('a choice and a count are read by their schemas alone', () => {
  const [choice, count] = [z.enum(['notify', 'pause']), z.number().int()];
  const action = { key: 'action', schema: choice, valueSchema: choice };
  expect([typedSetting(action, 'pause'), wordsFor(action)]).toEqual(['pause', ['notify', 'pause']]);
  expect(typedSetting({ key: 'count', schema: count.nullable(), valueSchema: count }, '12')).toBe(12);
});
