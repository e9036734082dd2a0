import { expect, test } from 'vitest';
import { createRedactor } from '../../../../common/redact.ts';
import { configIssues } from '../../../../main/openclaw/cli/config.ts';
import { rememberSecrets } from '../../../../main/openclaw/config/find-secrets.ts';

const { redact } = createRedactor();

// prettier-ignore
test.each([
  ['gateway.controlUi', 'Unrecognized key: "allowInsecureAuth"', 'OpenClaw does not know gateway.controlUi.allowInsecureAuth, which may be retired or misspelt.'],
  ['<root>', 'Unrecognized keys: "apiKey", "botToken"', 'OpenClaw does not know apiKey, botToken, which may be retired or misspelt.'],
  ['gateway.auth', 'Unrecognized key: "f81d4fae7dec11d0a76500a0c91e6bf6"', 'OpenClaw does not know gateway.auth.••••, which may be retired or misspelt.'],
  ['skills', 'Unrecognized keys: "maxSkillsPromptChars", "allowRfc2544BenchmarkRange"', 'OpenClaw does not know skills.maxSkillsPromptChars, skills.allowRfc2544BenchmarkRange, which may be retired or misspelt.'],
  ['gateway.auth.token', 'Invalid input', 'gateway.auth.token is not valid (Invalid input).'],
  ['gateway.auth.password', 'Required.', 'gateway.auth.password is not valid (Required).'],
])('the validator’s “%s: %s” survives masking', async (path, message, words) => {
  const openclaw = { json: async () => ({ valid: false, issues: [{ path, message }] }) };
  expect((await configIssues(openclaw)).map(redact)).toEqual([words]);
});

test('a filler that repeats a key’s name is not masked in that name', () => {
  const redactor = createRedactor();
  const providers = { ollama: { apiKey: 'ollama' }, other: { apiKey: 'swordfish' } };
  rememberSecrets({ models: { providers } }, redactor);
  expect(redactor.redact('models.providers.ollama.baseUrl swordfish')).toBe(
    'models.providers.ollama.baseUrl ••••',
  );
});
