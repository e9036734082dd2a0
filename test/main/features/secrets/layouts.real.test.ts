// Moves in configs that OpenClaw's own command would refuse or spoil, with the gateway stopped.
import { lstatSync, readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { succeeded } from '../../../../main/base/run.ts';
import { commandFolder } from '../../../../main/features/secrets/command-folder.ts';
import { cli, openclaw, startHeadless } from '../../../support/clawtray.ts';
import { startBus, startKeyring } from '../../../support/desktop.ts';
import { BOT_TOKEN, writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

async function started(arrange) {
  const home = await scratchHome({ audit: false });
  const file = arrange(home);
  await startBus(home);
  await startKeyring(home);
  const tray = await startHeadless(home);
  await cli(home, ['stop', 'gateway']);
  return { home, tray, text: () => readFileSync(file, 'utf8') };
}

test.each([
  [
    'a link',
    (home) => {
      const target = join(home.folder, 'dotfile.json');
      renameSync(home.configPath, target);
      symlinkSync(target, home.configPath);
      return target;
    },
  ],
  [
    'split over an include',
    (home) => {
      home.edit((config) => (config.channels = { $include: './channels.json' }));
      return writeFile(join(home.stateDir, 'channels.json'), {
        telegram: { enabled: false, botToken: BOT_TOKEN },
      });
    },
  ],
  [
    'without a default model',
    (home) => {
      const mine = {
        baseUrl: 'http://127.0.0.1:1',
        api: 'openai-completions',
        models: [{ id: 'm', name: 'm' }],
      };
      home.edit((config) => (config.models.providers = { mine }));
      return home.configPath;
    },
  ],
])('a config that is %s moves in one step, with no drift', async (layout, arrange) => {
  const { home, text } = await started(arrange);
  succeeded(await cli(home, ['secrets', 'migrate', '--yes']));
  expect(text()).toContain('"provider": "clawtray"');
  expect(text() + readFileSync(home.configPath, 'utf8')).not.toContain('planted');
  expect(lstatSync(home.configPath).isSymbolicLink()).toBe(layout === 'a link');
  expect((await cli(home, ['drift'])).code).toBe(0);
});

test('a secret that is weak or would make the config invalid is not kept, and doing nothing raises no notice', async () => {
  const { home, tray, text } = await started(({ configPath }) => configPath);
  const before = text();
  expect(
    await cli(home, ['secrets', 'set', 'models.providers.typo.apiKey'], { input: 'planted-key' }),
  ).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/would refuse.*models.providers.typo.*were undone/),
  });
  expect(await cli(home, ['secrets', 'set', 'gateway.auth.token'], { input: 'x'.repeat(15) })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('at least 16 characters'),
  });
  expect(text()).toBe(before);
  expect((await cli(home, ['drift'])).code).toBe(0);
  succeeded(await cli(home, ['secrets', 'restore', '--yes']));
  expect((await tray.snapshot()).alerts).toEqual([]);
});

test('secrets move in a home that OpenClaw would run nothing from, with linked folders and an agent’s own', async () => {
  const outer = await scratchHome();
  const home = await scratchHome({ folder: join(outer.folder, "d'arcy r&d $HOME 爪"), audit: false });
  // The bus's address has rules of its own.
  await startBus(outer);
  await startKeyring(outer);
  const { XDG_RUNTIME_DIR, DBUS_SESSION_BUS_ADDRESS } = outer.env;
  Object.assign(home.env, { XDG_RUNTIME_DIR, DBUS_SESSION_BUS_ADDRESS });
  home.edit((config) => (config.agents = { entries: { main: { agentDir: '~/elsewhere' } } }));
  const store = join(home.folder, 'elsewhere', 'openclaw-agent.sqlite');
  const added = await openclaw(
    home,
    ['models', 'auth', 'paste-token', '--provider', 'openai', '--agent', 'main'],
    { input: 'planted-own-folder\n' },
  );
  succeeded(added);
  renameSync(home.stateDir, join(outer.folder, 'state'));
  symlinkSync(join(outer.folder, 'state'), home.stateDir);
  home.settings({ attachOnly: true });
  onTestFinished(() => rmSync(commandFolder(home.data, process.platform), { recursive: true }));
  await startHeadless(home);

  expect(succeeded(await cli(home, ['secrets', 'migrate', '--yes']))).toContain('auth-profiles.main.');
  expect(readFileSync(home.configPath, 'utf8') + readFileSync(store)).not.toContain('planted');
  const audit = await openclaw(home, ['secrets', 'audit', '--json', '--allow-exec']);
  expect(audit.json().findings).toEqual([]);
});
