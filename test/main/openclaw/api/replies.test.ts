// Replies in which what would show a success is missing.
import { expect, test } from 'vitest';
import { unresolvedSecretOwners } from '../../../../main/openclaw/api/gateway.ts';
import { fakeLink } from '../../../support/fake-link.ts';

test('unresolved secrets that are no list are not taken for none', async () =>
  expect(
    await unresolvedSecretOwners(fakeLink({ status: () => ({ degradedSecretOwners: { telegram: {} } }) })),
  ).toHaveLength(1));
