import { expect, test } from 'vitest';
import { causeOf } from '../../../../main/features/assistant/causes.ts';

// As a session keeps them, with the middle of a long one cut out.
test.each([
  [
    '⚠️ a/test request failed (authentication failed, HTTP 401). Re-authenticate the provider and try again.',
    'key',
  ],
  ['OAuth token refresh failed for openai: invalid_grant', 'key'],
  [
    'Inline API key for provider "a" is temporaril ... vider auth/billing failure. Retry after about 1 minute',
    'key',
  ],
  ['⚠️ API provider returned a billing error — your API ... sufficient balance.', 'billing'],
  ['429 You exceeded your current quota, please check your plan', 'billing'],
  ['⚠️ API rate limit reached. Please try again later.', 'rate-limit'],
  ['LLM request failed: connection refused by the provider endpoint.', 'unreachable'],
  ['LLM request failed: DNS lookup for the provider endpoint failed.', 'unreachable'],
  ['LLM request failed: TLS certificate validation rejected the provider endpoint.', 'unreachable'],
  ['⚠️ a/test request failed (provider internal error, HTTP 500).', 'provider-error'],
  ['No route-compatible authentication source is configured for openai.', 'no-model'],
  ['No API key found for provider "anthropic".', 'no-model'],
  ['⚠️ The configured model is unavailable from the pro ... nt. This needs a config update', 'no-model'],
  ["Cannot find module '/usr/lib/node_modules/openclaw/dist/reply-x1.mjs'", 'install'],
  ['database disk image is malformed', 'database'],
  ['Context overflow: prompt too large for the model (401000 tokens).', 'context'],
  ['Cannot resolve sandbox bind sources from this Gatew ... spawn docker ENOENT', 'sandbox'],
  ["⚠️ Agent couldn't generate a response. Please try again.", 'empty'],
  ['LLM request failed: provider rejected the request schema or tool payload.', 'other'],
])('“%s” is %s', (words, cause) => expect(causeOf(words)).toBe(cause));
