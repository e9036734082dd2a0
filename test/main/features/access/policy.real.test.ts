// Holds Clawtray's reading of the command policy against the function with which OpenClaw works it out.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createAskFirst } from '../../../../main/features/access/ask-first.ts';
import { isUnasked, policiesOf, powersOf } from '../../../../main/features/access/policy.ts';
import { execApprovalsIn } from '../../../../main/openclaw/api/exec-approvals.ts';
import { fakeLink } from '../../../support/fake-link.ts';
import { inOpenClaw } from '../../../support/openclaw-source.ts';
import { scratchHome } from '../../../support/scratch.ts';

const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const security = fc.constantFrom('deny', 'allowlist', 'full');
const ask = fc.constantFrom('off', 'on-miss', 'always');
const mode = fc.constantFrom('deny', 'allowlist', 'ask', 'auto', 'full');
const tools = some({ exec: fc.oneof(some({ mode }), some({ security, ask })) });
const host = some({ security, ask, askFallback: security, autoAllowSkills: fc.boolean() });
const cases = await fc.sample(
  fc.record({
    config: fc.record({
      tools,
      agents: fc.record({ entries: fc.record({ main: some({ tools }), work: some({ tools }) }) }),
    }),
    file: fc.record({
      version: fc.constant(1),
      defaults: host,
      agents: some({ '*': host, main: host, work: host }),
    }),
  }),
  { seed: 14, numRuns: 600 },
);
const policiesIn = (config, file) => policiesOf(config, execApprovalsIn(file, { askFallback: 'deny' }));

test('security, ask and the reviewer are what OpenClaw makes of the same settings', async () => {
  const home = await scratchHome();
  const theirs = await inOpenClaw(
    home,
    { resolveExecDefaults: 'exec-defaults' },
    `return input.map(({ config, file }) =>
      ['main', 'work'].map((agentId) => resolveExecDefaults({ cfg: config, execApprovals: file, agentId })));`,
    cases,
  );
  for (const [index, { config, file }] of cases.entries())
    expect(policiesIn(config, file), JSON.stringify({ config, file })).toMatchObject(
      theirs[index].map(({ security, ask, mode }) => ({ security, ask, reviewer: mode === 'auto' })),
    );
});

test('Ask me first leaves nothing unasked, gives no agent a power, and is undone', async () => {
  for (const { config, file: original } of cases) {
    let [file, content] = [original, {}];
    const link = fakeLink({
      'exec.approvals.get': () => ({ hash: '', resolvedDefaults: { askFallback: 'deny' }, file }),
      'exec.approvals.set': (params) => (file = params.file),
    });
    const askFirst = createAskFirst(link, { get: () => content, patch: (fields) => (content = fields) });
    const isLoose = (policy) => isUnasked(policy) || policy.reviewer || policy.askFallback === 'full';
    const before = policiesIn(config, file);
    await askFirst.tighten(
      config,
      before.filter(isLoose).map(({ agent }) => agent),
    );
    for (const [index, after] of policiesIn(config, file).entries()) {
      expect(isLoose(after), JSON.stringify({ config, original })).toBe(false);
      expect(powersOf(before[index])).toEqual(expect.arrayContaining(powersOf(after)));
    }
    if (content.tightened) await askFirst.undo();
    expect(policiesIn(config, file)).toEqual(before);
  }
});

test.each([
  ...['*', '**', '/**', '/**/*', '**/*', '?*', '/usr/bin/*', '/*/*/*'].map((pattern) => [
    pattern,
    null,
    true,
  ]),
  ...['.*', '^.*$', '^(.*)$', '[\\s\\S]*', '^', '.+'].map((argPattern) => ['/**', argPattern, true]),
  ...['^$', '^--version$', 'sha256:cwd-argv:v1:00'].map((argPattern) => ['*', argPattern, false]),
  ...['/usr/bin/git', '/usr/bin/git-*', '/opt/tools/*'].map((pattern) => [pattern, null, false]),
])('with %s and the arguments %s allowed, nothing is asked: %s', (pattern, argPattern, unasked) => {
  const agents = { '*': { allowlist: [{ pattern, argPattern }] } };
  const file = { defaults: { security: 'allowlist', ask: 'on-miss' }, agents };
  expect(policiesIn({}, file).map(isUnasked)).toEqual([unasked]);
});
