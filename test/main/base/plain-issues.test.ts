import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { startCore } from '../../support/core.ts';
import { scratchHome } from '../../support/scratch.ts';

const VALIDATOR = /Invalid |Too (small|big)|expected \w+, received|Unrecognized|must match|[<>]=-?\d/;

test('no command refuses its arguments in the validator’s words', async () => {
  const core = startCore(await scratchHome({ openclaw: '/nowhere', audit: false }));
  onTestFinished(() => core.quit());
  const odd = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('', ' ', 'x'.repeat(70_000), -1, 0.5));
  const messages = [];
  for (const { args } of Object.values(core.app.commands)) {
    const names = Object.keys(z.toJSONSchema(args, { io: 'input', unrepresentable: 'any' }).properties ?? {});
    const inputs = fc.dictionary(fc.constantFrom('other', ...names), odd);
    for await (const input of await fc.sample(inputs, { seed: 28, numRuns: 30 }))
      messages.push(...(args.safeParse(input).error?.issues.map(({ message }) => message) ?? []));
  }
  expect(new Set(messages).size).toBeGreaterThan(10);
  expect(messages.filter((message) => VALIDATOR.test(message))).toEqual([]);
  await expect(core.call('logs', { id: '', lines: 1 }, 'cli')).rejects.toMatchObject({
    field: 'id',
    message: 'id: This cannot be empty.',
  });
});
