// Holds the fields that Clawtray reads or calls irrelevant against the pinned OpenClaw's own schemas.
// When this fails after a new pin, show the field, or list it under `irrelevant` with the reason.
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { COMMAND_FIELDS, PROPOSAL_FIELDS, scopeSchema } from '../../../../main/openclaw/api/approvals.ts';
import { DEVICE_FIELDS } from '../../../../main/openclaw/api/devices.ts';
import { NODE_FIELDS } from '../../../../main/openclaw/api/nodes.ts';
import { QUESTION_FIELDS } from '../../../../main/openclaw/api/questions.ts';
import { SENDER_FIELDS } from '../../../../main/openclaw/api/senders.ts';

const dist = join(dirname(process.env.TEST_OPENCLAW), 'dist');
const protocol = await import(join(dist, 'gateway', 'protocol', 'index.js'));
const declarations = readdirSync(dist)
  .filter((name) => /^(approval-types|device-pairing)-.*\.d\.ts$/.test(name))
  .map((name) => readFileSync(join(dist, name), 'utf8'))
  .join('\n');

const jsonSchema = (schema) => z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });

/** Every dotted path of a JSON schema. */
function pathsOf(schema, prefix = '') {
  const parts = [schema.items, schema.anyOf, schema.oneOf].flatMap((part) => part ?? []);
  return [
    ...parts.flatMap((part) => pathsOf(part, prefix)),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) => [
      prefix + name,
      ...pathsOf(field, `${prefix}${name}.`),
    ]),
  ];
}

/** The same for a declared type. What the gateway lists has a type in the package, but no JSON schema. */
function pathsOfType(type, prefix = '') {
  const body = new RegExp(`^type ${type} = \\{\\n(.*?)\\n\\};`, 'ms').exec(declarations)?.[1] ?? '';
  const parents = [];
  return [...body.matchAll(/^( +)(\w+)\??: (.*)$/gm)].flatMap(([, indent, name, declared]) => {
    parents.splice(indent.length / 2 - 1, Infinity, name);
    const path = prefix + parents.join('.');
    return [
      path,
      ...(declared.match(/\b[A-Z]\w+/g) ?? []).flatMap((inner) => pathsOfType(inner, `${path}.`)),
    ];
  });
}

function unaccounted(paths, { read, irrelevant }) {
  const known = pathsOf(jsonSchema(read));
  const ignored = Object.values(irrelevant).flat();
  return paths.filter(
    (path) => !known.includes(path) && !ignored.some((name) => `${path}.`.startsWith(`${name}.`)),
  );
}

/** They steer the asking, and the gateway passes them to no client. It turns `env` into `envKeys`. */
const NOT_PASSED_ON =
  /^request\.(id|env|timeoutMs|twoPhase|approvalReviewerDeviceIds|requireDeliveryRoute|suppressDelivery|deliverToApprovalClientsOnly)$/;
const asked = (schema) => pathsOf(schema, 'request.').filter((path) => !NOT_PASSED_ON.test(path));

test.each([
  [
    'a command, as asked',
    COMMAND_FIELDS,
    asked(protocol.ExecApprovalRequestParamsSchema),
    'request.scope.amount',
  ],
  [
    'a command, as listed',
    COMMAND_FIELDS,
    pathsOfType('ExecApprovalRequest'),
    'request.commandAnalysis.riskKinds',
  ],
  [
    'a plugin, as asked',
    PROPOSAL_FIELDS,
    asked(protocol.validatePluginApprovalRequestParams.schema),
    'request.scope.audience',
  ],
  ['a plugin, as listed', PROPOSAL_FIELDS, pathsOfType('PluginApprovalRequest'), 'request.mcpTool.server'],
  ['the system agent', PROPOSAL_FIELDS, pathsOfType('SystemAgentApprovalRequest'), 'request.proposalHash'],
  [
    'a question',
    QUESTION_FIELDS,
    pathsOf(protocol.QuestionRecordSchema),
    'questions.secretStore.allowedHosts',
  ],
  [
    'a sender',
    SENDER_FIELDS,
    pathsOf(protocol.ChannelsPairingListResultSchema.properties.requests),
    'senderId',
  ],
  ['a device', DEVICE_FIELDS, pathsOfType('DevicePairingPendingRequest'), 'browserOrigin'],
  ['a node', NODE_FIELDS, pathsOfType('PairedDevicePendingNodeSurface'), 'permissions'],
])('every field of %s is read or listed as irrelevant', (_kind, fields, paths, landmark) => {
  expect(paths).toContain(landmark);
  expect(unaccounted([...paths, 'aNewField'], fields)).toEqual(['aNewField']);
});

test('every kind of scope is known, with each of its fields', () => {
  const shapes = ({ anyOf, oneOf }) =>
    Object.fromEntries(
      (anyOf ?? oneOf).map(({ properties }) => [properties.kind.const, Object.keys(properties).toSorted()]),
    );
  expect(shapes(jsonSchema(scopeSchema).anyOf[0])).toEqual(shapes(protocol.ApprovalScopeSchema));
});
