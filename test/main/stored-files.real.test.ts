// Every stored file, when it is gone, damaged or from a newer release. A stand-in gateway starts in a moment.
import { cpSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readText } from '../../main/base/files.ts';
import { profileOf } from '../../main/openclaw/config/profile.ts';
import { ROOT } from '../support/clawtray.ts';
import { startCore } from '../support/core.ts';
import { writeFile } from '../support/home.ts';
import { allow, standInHome } from '../support/upgrade.ts';

let home, profile;
const gatewayOf = async (core) => (await core.until(({ services }) => services[0].reason && services))[0];
const refusalOf = (core, name, args) => core.call(name, args).then(String, ({ message }) => message);

/** What must still hold. `isLost` is for when no copy of it can be read. */
const FILES = {
  '../../settings.json': async (core) =>
    expect((await core.snapshot()).settings).toMatchObject({ cliDecisions: false, glovesToken: true }),
  'stopped.json': async (core) =>
    expect(await gatewayOf(core)).toMatchObject({
      pid: null,
      reason: expect.stringContaining('Stop everything'),
    }),
  async 'baseline.json'(core, isLost) {
    const { changes } = await core.call('readDrift');
    expect(changes.find(({ path }) => path === 'gateway.bind')).toMatchObject({
      severity: 'critical',
      revertible: !isLost,
    });
  },
  async 'history/index.json'(core) {
    expect((await core.call('readDrift')).changes).toMatchObject([
      { path: 'gateway.bind', revertible: true },
    ]);
  },
  async 'access.json'(core) {
    expect((await core.call('readAccess')).rows.find(({ title }) => title === 'stranger').isNew).toBe(true);
  },
  async 'update.json'(core, isLost) {
    if (isLost) expect((await gatewayOf(core)).reason).toContain('cannot tell which version');
  },
  async 'secrets.json'(core, isLost) {
    if (isLost) expect(await refusalOf(core, 'migrateSecrets')).toContain('secrets.json');
  },
  async 'hand-over.json'(core, isLost) {
    if (isLost)
      expect(await refusalOf(core, 'gatewayService', { verb: 'install' })).toContain('hand-over.json');
  },
  // These are only named. The first two are operations too, which share the refusal above.
  'trials.json'() {},
  'plugin-update.json'() {},
  'decisions.json'() {},
  'assistant.json'() {},
  'setup.json'() {},
  'stopped-accounts.json'() {},
  'run/gateway.json'() {},
  '../../gloves.json'() {},
};
const JOURNALS = ['update.json', 'secrets.json', 'hand-over.json', 'trials.json', 'plugin-update.json'];

const CONTENTS = {
  'update.json': { choice: null, staged: null, earlier: null, journal: null, failure: null },
  'secrets.json': { ids: [], move: null },
  'hand-over.json': { journal: null },
  'plugin-update.json': { journal: null },
  'trials.json': { trials: [] },
  'decisions.json': { decisions: [] },
  'assistant.json': { clearedUpTo: 1 },
  'setup.json': { begun: false, skipped: [] },
  'stopped-accounts.json': { accounts: [] },
  'run/gateway.json': { pid: 2 ** 22, startTime: 'never' },
  '../../gloves.json': { startedOpen: null, gatewaysWithout: [] },
};

beforeAll(async () => {
  home = await standInHome({ env: {} });
  profile = join(home.data, 'profiles', profileOf(home.env).key);
  home.settings({ cliDecisions: false });
  allow(home, 'friend');
  let core = startCore(home);
  await core.until(({ ok }) => ok);
  // The stand-in cannot list background work, and that is an error.
  await expect(core.call('stopEverything')).rejects.toThrow(/gateway is stopped/);
  await core.quit();
  for (const [name, content] of Object.entries(CONTENTS))
    writeFile(join(profile, name), { version: 1, ...content });
  core = startCore(home);
  await core.quit();
  home.edit(({ gateway }) => (gateway.bind = 'lan'));
  allow(home, 'friend', 'stranger');
  cpSync(home.data, `${home.data}-whole`, { recursive: true });
});
afterAll(() => home.remove());

test('every file that Clawtray stores is here', () => {
  const sources = readdirSync(join(ROOT, 'main'), { recursive: true }).map(
    (name) => readText(join(ROOT, 'main', name)) ?? '',
  );
  const opened = sources.flatMap((text) => text.match(/(?<!function )\bstored(Value)?\((?!path, 1)/g) ?? []);
  // The settings have a reader of their own.
  expect(opened).toHaveLength(Object.keys(FILES).length - 1);
});

const halve = (file) => writeFile(file, readFileSync(file).subarray(0, readFileSync(file).length / 2));
const HARMS = {
  gone: (file) => rmSync(file),
  'cut in half': halve,
  'zeroed with its copy': (file) =>
    [file, `${file}.bak`].forEach((path) => writeFile(path, Buffer.alloc(64))),
  'from a newer release': (file) => writeFile(file, { version: 99 }),
};

describe.each(Object.keys(FILES))('%s', (name) => {
  test.each(Object.keys(HARMS))(
    '%s: it is named, and what it protects holds through two launches',
    async (harm) => {
      rmSync(home.data, { recursive: true });
      cpSync(`${home.data}-whole`, home.data, { recursive: true });
      const file = join(profile, name);
      HARMS[harm](file);
      const isLost = /zeroed|newer/.test(harm);
      for (const launch of [1, 2]) {
        const core = startCore(home);
        try {
          const { problems } = await core.snapshot();
          const named = problems.find(({ cause }) => cause.includes(relative(home.data, file)));
          if (launch === 1 || (isLost && JOURNALS.includes(name)))
            expect(named?.nextStep ?? named?.cause).toMatch(/start Clawtray again|To start over/);
          await FILES[name](core, isLost);
        } finally {
          await core.quit();
        }
      }
      if (harm.includes('newer')) expect(JSON.parse(readText(file))).toEqual({ version: 99 });
    },
  );
});
