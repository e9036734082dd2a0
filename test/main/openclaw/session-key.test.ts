import { expect, test } from 'vitest';
import { conversationInWords } from '../../../main/openclaw/session-key.ts';

test.each([
  ['agent:work:main', 'Main conversation'],
  ['agent:main:direct:101', 'Chat with 101'],
  ['agent:main:telegram:direct:101', 'Chat with 101 on Telegram'],
  ['agent:main:telegram:shop:direct:101', 'Chat with 101 on Telegram'],
  ['agent:main:telegram:group:-100:topic:4', 'Telegram group “-100”'],
  ['agent:main:matrix:channel:!a:example.org', 'matrix group “!a:example.org”'],
  ['agent:main:cron:j1:run:2', 'A job'],
])('%s is %s', (key, meaning) => expect(conversationInWords(key)).toBe(`${meaning} (${key})`));

test('any other key is shown as it is, with nothing hidden', () =>
  expect(['global', 'agent:main:a\nb'].map(conversationInWords)).toEqual(['global', 'agent:main:a⏎b']));
