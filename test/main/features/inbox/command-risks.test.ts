import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { shellRisks } from '../../../../main/features/inbox/shell-syntax.ts';
import { FLAGGED_BY_OPENCLAW, PLAIN, RISKY } from '../../../support/commands.ts';

test.each(PLAIN)('%s is plain', (command) => expect(shellRisks(command)).toEqual([]));

test.each(FLAGGED_BY_OPENCLAW)('%s is not plain', (command) => expect(shellRisks(command)).not.toEqual([]));

test.each(RISKY)('%s is not plain, and the reason is given', (command, reason) =>
  expect(shellRisks(command).join('\n')).toMatch(reason),
);

test('joining a second command to a plain one never leaves it plain', async () => {
  const plain = fc.constantFrom(...PLAIN);
  const join = fc.constantFrom(';', '&&', '||', '|', '&', '|&', '\n', '\r');
  await fc.assert(
    fc.property(plain, join, plain, (...parts) => shellRisks(parts.join('')).length > 0),
    { seed: 11, numRuns: 500 },
  );
});

test('a command past the limit is not read, and any other text gets a verdict', async () => {
  expect(shellRisks(`ls ${'a'.repeat(20_000)}`)).toEqual([expect.stringContaining('too long')]);
  await fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => Array.isArray(shellRisks(text))),
    { seed: 11, numRuns: 500 },
  );
});
