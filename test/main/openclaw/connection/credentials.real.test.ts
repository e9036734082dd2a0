// Holds Clawtray's choice of the gateway's credential against the code with which OpenClaw starts.
import { join } from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRedactor } from '../../../../common/redact.ts';
import { profileOf } from '../../../../main/openclaw/config/profile.ts';
import { localCredentials } from '../../../../main/openclaw/connection/credentials.ts';
import { writeFile } from '../../../support/home.ts';
import { inOpenClaw } from '../../../support/openclaw-source.ts';
import { scratchHome } from '../../../support/scratch.ts';

const NAMES = ['OPENCLAW_GATEWAY_TOKEN', 'OPENCLAW_GATEWAY_PASSWORD', 'T', 'U'];
const one = (...values) => fc.constantFrom(...values);
const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const variables = (...values) => some(Object.fromEntries(NAMES.map((name) => [name, one(...values)])));
const rarely = (arbitrary, usual) => fc.oneof(fc.constant(usual), arbitrary);

const value = fc.array(one('tok-a', 'b', '"', "'", '`', '\\n', '\\"', ' ', '#', '${U}', '='), {
  maxLength: 4,
});
const line = fc
  .tuple(
    one('', '', 'export ', ' ', '# ', '\ufeff'),
    one(...NAMES, 'NOTE'),
    one('=', '=', ' = ', ': '),
    one('', '', '"', "'", '`'),
    value,
    one('\n', '\r\n', ' # note\n'),
  )
  .map(([lead, name, sign, quote, parts, end]) => lead + name + sign + quote + parts.join('') + quote + end);
const written = one(
  'written',
  ' padded ',
  '',
  '${T}',
  '$T',
  'pre-${T}',
  '${T}${U}',
  '$${T}',
  '${t}',
  '${T:-x}',
  { source: 'env', provider: 'default', id: 'T' },
);
const inline = variables('inline', '', ' ', '${U}');
const cases = await fc.sample(
  fc.record({
    dotEnv: fc.array(line, { maxLength: 4 }).map((lines) => lines.join('')),
    env: rarely(variables('exported', '', ' '), {}),
    config: fc.record({
      gateway: fc.record({
        auth: some({
          mode: one('token', 'token', 'password'),
          token: written,
          password: rarely(written, undefined),
        }),
        remote: rarely(some({ token: one('remote'), password: one('remote-pass') }), undefined),
      }),
      env: rarely(fc.oneof(fc.record({ vars: inline }), inline), undefined),
      secrets: rarely(one({ providers: { default: { source: 'env', allowlist: ['OTHER'] } } }), undefined),
    }),
  }),
  { seed: 15, numRuns: 2000, unbiased: true },
);

test('the credential is the one that OpenClaw settles on', async () => {
  const home = await scratchHome();
  const envFile = join(home.stateDir, '.env');
  const theirs = await inOpenClaw(
    home,
    {
      resolveGatewayAuthForConfig: 'auth-resolve',
      loadCliDotEnv: 'dotenv-',
      resolveConfigForRead: 'io.read-helpers',
      setConfigResolutionFacts: 'resolution-facts',
      createRuntimeSecretsActivator: 'server-startup-config',
      prepareGatewayStartupConfig: 'server-startup-config',
    },
    `const [clean, answers] = [{ ...process.env }, []];
     const quiet = () => {};
     const activateRuntimeSecrets = createRuntimeSecretsActivator({ logSecrets: { info: quiet, warn: quiet, error: quiet }, emitStateEvent: quiet });
     for (const { dotEnv, env, config } of input.cases) {
       for (const name of Object.keys(process.env)) delete process.env[name];
       Object.assign(process.env, clean, env);
       fs.writeFileSync(input.envFile, dotEnv);
       loadCliDotEnv();
       const { resolvedConfigRaw: cfg, resolutionFacts } = resolveConfigForRead(config, process.env);
       setConfigResolutionFacts(cfg, resolutionFacts);
       const configSnapshot = { valid: true, config: cfg };
       const { cfg: active, generatedToken } = await prepareGatewayStartupConfig({ configSnapshot, activateRuntimeSecrets }).catch(() => ({}));
       const auth = active && resolveGatewayAuthForConfig({ config: active, env: process.env });
       answers.push(auth?.[auth.mode] && !generatedToken ? { [auth.mode]: auth[auth.mode] } : auth ? 'none' : 'refused');
     }
     return answers;`,
    { cases, envFile },
  );
  const disagreements = [];
  for (const [at, { dotEnv, env, config }] of cases.entries()) {
    // A gateway that does not start has no credential to get wrong.
    if (theirs[at] === 'refused') continue;
    writeFile(envFile, dotEnv);
    const context = {
      env: { ...home.env, ...env },
      redactor: createRedactor(),
      settings: { get: () => ({ pastedFor: [] }) },
    };
    const { configured } = await localCredentials(
      context,
      profileOf(context.env),
      JSON.parse(JSON.stringify(config)),
    );
    const ours = configured ? { ...configured, place: undefined } : 'none';
    if (JSON.stringify(ours) !== JSON.stringify(theirs[at]))
      disagreements.push(JSON.stringify([cases[at], ours, theirs[at]]));
  }
  expect(theirs.filter((answer) => typeof answer === 'object').length).toBeGreaterThan(700);
  expect(disagreements).toEqual([]);
});
