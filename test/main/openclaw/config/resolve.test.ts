import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { resolveSecret } from '../../../../main/openclaw/config/resolve.ts';
import { parseDotEnv } from '../../../../main/openclaw/config/variables.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { isUnix } from '../../../support/system.ts';

/** A provider that answers with two variables. On Unix its command has to be the user's own file. */
function program(folder) {
  const answer = `JSON.stringify({ values: { 'abc123:password': [process.env.PASSED, process.env.HIDDEN].join('-') } })`;
  const command = isUnix
    ? writeFile(join(folder, 'ask'), `#!/bin/sh\nexec '${process.execPath}' "$@"`, 0o700)
    : process.execPath;
  return { command, args: ['-p', answer], timeoutMs: 30_000 };
}

async function scope() {
  const { folder } = await scratchHome();
  writeFile(join(folder, 'all.json'), { 'a/b': { c: 'from-json' } });
  writeFile(join(folder, 'one'), 'from-file\r\n');
  const providers = {
    all: { source: 'file', path: '~/all.json' },
    one: { source: 'file', path: '~/one', mode: 'singleValue' },
    ask: { source: 'exec', ...program(folder), passEnv: ['PASSED'] },
    few: { source: 'env', allowlist: [] },
  };
  return {
    config: { secrets: { providers } },
    variables: { PASSED: 'passed', HIDDEN: 'hidden' },
    home: folder,
  };
}

test.each([
  ['plain', 'plain'],
  ['${PASSED}', 'passed'],
  ['$PASSED', 'passed'],
  ['a-${PASSED}-$${HIDDEN}', 'a-passed-${HIDDEN}'],
  [{ source: 'env', provider: 'default', id: 'PASSED' }, 'passed'],
  [{ source: 'file', provider: 'all', id: '/a~1b/c' }, 'from-json'],
  [{ source: 'file', provider: 'one', id: 'value' }, 'from-file'],
  [{ source: 'file', provider: 'one', id: '$SINGLE_VALUE' }, 'from-file'],
  [{ source: 'exec', provider: 'ask', id: 'abc123:password' }, 'passed-'],
])('resolves %j', async (input, value) => expect(await resolveSecret(input, await scope())).toBe(value));

test.each([
  ['${UNSET}', /UNSET is not set/],
  [{ source: 'env', provider: 'few', id: 'PASSED' }, /allowlist/],
  [{ source: 'file', provider: 'all', id: '/constructor' }, /no value/],
  [{ source: 'exec', provider: 'all', id: 'x' }, /provider “all”/],
  [{ source: 'store', provider: 'default', id: 'X' }, /own store/],
])('explains %j', async (input, message) =>
  expect(resolveSecret(input, await scope())).rejects.toThrow(message),
);

test.runIf(isUnix)('does not run a provider that others can write', async () => {
  const where = await scope();
  chmodSync(where.config.secrets.providers.ask.command, 0o777);
  await expect(
    resolveSecret({ source: 'exec', provider: 'ask', id: 'abc123:password' }, where),
  ).rejects.toThrow(/nobody else can write/);
});

test('reads .env files as people write them', () => {
  expect(parseDotEnv('\ufeffA=1\r\n# no\r\nexport B = "x # y"\nC=\'z\'\nD=w # note')).toEqual({
    A: '1',
    B: 'x # y',
    C: 'z',
    D: 'w',
  });
});
