// Holds the rules against the pinned OpenClaw's schema, and against its audit on edits that the schema yields.
import * as fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { places, spell } from '../../../../main/features/drift/risk/places.ts';
import { RULES } from '../../../../main/features/drift/risk/rules.ts';
import { changesBetween, edited } from '../../../support/drift.ts';
import { makeHome } from '../../../support/home.ts';
import { inOpenClaw } from '../../../support/openclaw-source.ts';
import { schemaOf, settingsIn, withSetting } from '../../../support/schema.ts';
import shared from './cases/config-edits.json' with { type: 'json' };

let home, settings, uiHints;
beforeAll(async () => {
  home = await makeHome();
  const found = await schemaOf(home);
  [settings, uiHints] = [settingsIn(found.schema), found.uiHints];
});
afterAll(() => home.remove());

test('every rule names a place in OpenClaw’s schema', () => {
  const known = [...settings.keys()].flatMap((dotted) => {
    const path = dotted.replaceAll('[]', '0').split('.');
    return path.map((_key, at) => spell(path.slice(0, at + 1)));
  });
  const unknown = RULES.flatMap(({ paths }) => paths.split(' ')).filter((paths) => {
    const pattern = places(paths);
    return !paths.includes('@env') && !known.some((place) => pattern.test(place));
  });
  // The last is in a config until an update has converted it. The others are those of later releases.
  expect(unknown).toEqual([
    'gateway.openclawId.enabled',
    'plugins.entries.mcp-relay.enabled',
    'database.engine',
    'plugins.entries.skill-workshop.config.autonomous.mode',
    'plugins.entries.skill-workshop.config.approvalPolicy',
    '**.tools.openclaw.autoApproveChanges',
    'cron.**.delivery.**',
    'plugins.installs.**',
  ]);
});

test('nothing that the schema marks as sensitive is shown', () => {
  // Every setting of the plugin “onepassword” is marked, for the “password” in its path.
  const marked = Object.keys(uiHints).filter(
    (path) => uiHints[path].sensitive && !path.includes('onepassword'),
  );
  expect(marked.length).toBeGreaterThan(150);
  const shown = marked.filter((path) => {
    const config = withSetting({}, path.replaceAll('[]', '.[]'), 'Planted words');
    return JSON.stringify(changesBetween({}, config)).includes('Planted');
  });
  expect(shown).toEqual([]);
});

const TOKEN = shared.base.gateway.auth.token;
const TEXTS = [
  [/token|password/i, [TOKEN, 'undefined', `${TOKEN}-other`]],
  [/model|primary|fallbacks/i, ['ollama/qwen3:8b', 'openai/gpt-5.5']],
  [/tools|commands/, ['*', 'exec', 'group:runtime', 'group:web', 'gateway', 'cron', 'camera.snap', 'read']],
  [/binds/, ['/etc:/e:ro', '/srv/data:/data', '/run:/r', '/:/host']],
  [/network|Profile$/, ['host', 'container:db', 'bridge', 'unconfined']],
  [/scopes/i, ['operator.admin', 'operator.read']],
  [/./, ['*', '/', '127.0.0.1', '192.0.2.0/24', '']],
];

function valuesFor(path) {
  const texts = TEXTS.find(([pattern]) => pattern.test(path))[1];
  const samples = new Map([
    [String, texts],
    [Number, [1]],
    [Array, [[], ...texts.map((text) => [text])]],
  ]);
  return [undefined, ...settings.get(path).flatMap((form) => samples.get(form) ?? [form])];
}

const open = { 'channels.telegram.dmPolicy': 'open', 'channels.telegram.allowFrom': ['*'] };
const lan = { 'gateway.bind': 'lan', 'gateway.controlUi.allowedOrigins': ['https://claw.example.com'] };
const hooks = { hooks: { enabled: true, token: 'a-hook-token-of-a-good-length', allowedAgentIds: ['main'] } };
const unboxed = {
  'agents.defaults.sandbox.mode': 'off',
  'tools.profile': 'messaging',
  'tools.deny': ['gateway'],
};
const small = { 'agents.defaults.model': 'ollama/qwen3:8b' };
const proxied = {
  'gateway.auth': {
    mode: 'trusted-proxy',
    trustedProxy: { userHeader: 'x-user', allowUsers: ['owner'], deviceAutoApprove: { enabled: true } },
  },
  'gateway.trustedProxies': ['127.0.0.1'],
};
const loose = {
  ...hooks,
  'hooks.allowRequestSessionKey': true,
  'gateway.tools.allow': ['exec'],
  'discovery.mdns.mode': 'full',
};
const SETUPS = [
  {},
  open,
  { ...lan, ...hooks },
  { ...open, ...unboxed },
  { ...small, ...unboxed },
  small,
  proxied,
  loose,
  { 'gateway.tailscale.mode': 'serve', ...hooks },
];
/** The parts that the audit reads. */
const AUDITED =
  /^(gateway\.(auth|bind|mode|tailscale|tools|nodes|controlUi|http|trustedProxies|allowReal)|discovery|hooks\.\w+$|browser\.enabled|plugins\.\w+$|channels\.(defaults|telegram|slack).*(Policy|allowFrom|enabled)$|(agents\.(defaults|entries\.\*)\.)?(model(\.|$)|sandbox\.(mode|docker\.(binds|network|\w+Profile))|tools\.(profile|allow|alsoAllow|deny|elevated|sandbox|fs|exec\.(mode|security|ask|host)|web\.\w+\.enabled)))/;

test('no edit that the audit calls critical is rated lower', async () => {
  const edits = [...settings.keys()]
    .filter((path) => AUDITED.test(path) && !path.endsWith('[]'))
    .flatMap((path) => valuesFor(path).map((value) => [path, value]));
  const samples = await fc.sample(
    fc.tuple(fc.constantFrom(...SETUPS), fc.array(fc.constantFrom(...edits), { minLength: 1, maxLength: 3 })),
    { seed: 15, numRuns: 4000, unbiased: true },
  );
  // Each edit is one case, made on what the edits before it left.
  const chains = samples.map(([setup, steps]) =>
    steps.reduce((all, step) => [...all, withSetting(all.at(-1), ...step)], [edited(shared.base, setup)]),
  );
  const verdicts = await inOpenClaw(
    home,
    { runSecurityAuditCore: 'audit-' },
    `const known = new Map();
     for (const config of input.flat()) {
       if (known.has(JSON.stringify(config))) continue;
       const options = { config, includeFilesystem: false, includeChannelSecurity: false };
       const { findings } = await runSecurityAuditCore(options);
       known.set(JSON.stringify(config), findings.filter(({ severity }) => severity === 'critical').map(({ checkId }) => checkId));
     }
     return input.map((chain) => chain.map((config) => known.get(JSON.stringify(config))));`,
    chains,
  );
  const critical = chains.flatMap((chain, at) =>
    chain.slice(1).flatMap((after, step) => {
      const checks = verdicts[at][step + 1].filter((id) => !verdicts[at][step].includes(id));
      const [setup, steps] = samples[at];
      const severity = changesBetween(chain[step], after)[0]?.severity;
      return checks.length
        ? [{ checks, severity, about: JSON.stringify([SETUPS.indexOf(setup), ...steps.slice(0, step + 1)]) }]
        : [];
    }),
  );
  expect(new Set(critical.flatMap(({ checks }) => checks)).size).toBeGreaterThan(20);
  expect(critical.filter(({ severity }) => severity !== 'critical')).toEqual([]);
});
