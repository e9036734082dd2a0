import { expect, onTestFinished, test } from 'vitest';
import { RULES } from '../../../../main/features/drift/rules.ts';
import { connectOperator } from '../../../support/clients.ts';
import { borrowGateway } from '../../../support/shared-gateway.ts';

test('every rule names a path in OpenClaw’s schema', async () => {
  const home = await borrowGateway();
  onTestFinished(home.remove);
  const client = await connectOperator(home);
  const { schema } = await client.request('config.schema', {});
  client.stop();
  const forms = (node) => [
    node,
    ...['anyOf', 'oneOf', 'allOf'].flatMap((key) => (node[key] ?? []).flatMap(forms)),
  ];
  const children = (node, key) =>
    forms(node).flatMap(({ properties = {}, additionalProperties: rest }) =>
      key === '*'
        ? [...Object.values(properties), ...(rest instanceof Object ? [rest] : [])]
        : (properties[key] ?? []),
    );
  const has = (node, [key, ...rest]) =>
    key === undefined ||
    (key === '**'
      ? has(node, rest) || children(node, '*').some((child) => has(child, [key, ...rest]))
      : children(node, key).some((child) => has(child, rest)));
  const unknown = RULES.flatMap(({ paths }) => paths).filter(
    (path) => !path.includes('__proto__') && !has(schema, path.split('.')),
  );
  // Older releases have this one.
  expect(unknown).toEqual(['plugins.installs.**']);
});
