import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFile } from '../../../support/home.ts';
import { NEW, OLD, setUp } from './set-up.ts';

const value = 'planted value 爪 $(x)';
const DAY_MS = 86_400_000;
const secretsOf = async (core) => (await core.snapshot()).gloves.secrets;

test.each([
  ['0.5.11', NEW],
  ['0.2.0', OLD],
])('gloves %s: a secret is added and revoked, and its value is seen nowhere', async (_version, binary) => {
  function before({ home }) {
    const script = `#!/bin/sh\necho "$@" >> ${home.folder}/argv\nenv >> ${home.folder}/argv\nexec ${binary} "$@"\n`;
    home.env.GLOVES_BIN = writeFile(join(home.folder, 'gloves'), script, 0o700);
  }
  const { home, core, root, daemon, read } = await setUp({ binary, before });
  const name = `-rf/${'long'.repeat(25)}`;
  await core.call('addGlovesSecret', { name, value, days: 7 });
  await core.service('gloves', 'running');
  expect(JSON.parse((await daemon({ action: 'get', name })).reply).data.secret).toBe(value);
  const { created_at, expires_at } = JSON.parse(read(`meta/${name}.json`));
  expect(Date.parse(expires_at) - Date.parse(created_at)).toBe(7 * DAY_MS);
  expect(await secretsOf(core)).toEqual([
    { name, creator: 'default-agent', expiresAt: Date.parse(expires_at) },
  ]);

  await expect(core.call('addGlovesSecret', { name, value: 'other' })).rejects.toThrow(/Revoke it first/);
  const lasting = core.call('addGlovesSecret', { name: 'lasting', value, days: 'never' });
  if (binary === OLD) await expect(lasting).rejects.toThrow(/requires an expiry time/);
  else
    expect((await lasting.then(() => secretsOf(core)))[1]).toMatchObject({
      name: 'lasting',
      expiresAt: null,
    });

  await core.call('revokeGlovesSecret', { name, creator: 'default-agent' });
  expect(existsSync(join(root, `store/${name}.age`))).toBe(false);
  await expect(core.call('revokeGlovesSecret', { name, creator: 'default-agent' })).rejects.toThrow(
    /changed or removed/,
  );
  const argv = readFileSync(join(home.folder, 'argv'), 'utf8');
  expect(argv).toContain('--stdin');
  expect(argv + read('audit.jsonl') + JSON.stringify(await core.snapshot())).not.toContain('planted value');
});

test('bad input is refused, and so is the command line', async () => {
  const { core } = await setUp();
  const add = (fields, origin) => core.call('addGlovesSecret', { name: 'a', value, ...fields }, origin);
  for (const name of ['', '../a', '/a', 'a/', 'a//b', './a', 'a b', '爪', 'a'.repeat(129)])
    await expect(add({ name })).rejects.toThrow(/A name has up to 128/);
  for (const name of ['.gloves-pending.json/x', 'a/.age-recipients/b'])
    await expect(add({ name })).rejects.toThrow(/its own files/);
  await expect(add({ value: ' \n' })).rejects.toThrow(/value is empty/);
  await expect(add({ value: 'x'.repeat(70_000) })).rejects.toThrow(/^value: .*65536/);
  for (const days of [0, 1.5, 1e12, 'soon']) await expect(add({ days })).rejects.toThrow(/^days: /);
  await expect(add({}, 'cli')).rejects.toThrow(/Unknown command/);
  expect(await secretsOf(core)).toEqual([]);
});

test('a name with a part like a file is no damage, and a changed root is followed', async () => {
  const { home, core, gloves, daemon } = await setUp();
  await core.call('addGlovesSecret', { name: 'gcp/sa.json/key', value });
  expect((await core.snapshot()).gloves).toMatchObject({
    secrets: [{ name: 'gcp/sa.json/key' }],
    unreadable: [],
  });

  await core.service('gloves', 'running');
  const config = join(home.stateDir, '.gloves.toml');
  writeFile(config, readFileSync(config, 'utf8').replace('my secrets', 'moved'));
  await core.until((now) => now.gloves.root === join(home.stateDir, 'moved'));
  await core.call('addGlovesSecret', { name: 'new', value });
  gloves('--agent', 'coder', 'request', 'new', '--reason', 'After the move');
  await core.item(/coder/);
  await expect.poll(async () => (await daemon({ action: 'get', name: 'new' })).reply).toContain('planted');
});

test('another agent’s secret is revoked only in the name that was shown', async () => {
  const { core, gloves } = await setUp();
  gloves('--agent', 'coder', 'secrets', 'set', 'theirs', '--generate');
  const revoke = (creator) => core.call('revokeGlovesSecret', { name: 'theirs', creator });
  await expect(revoke('default-agent')).rejects.toThrow(/after it was shown/);
  await revoke('coder');
  expect(await secretsOf(core)).toEqual([]);
});

test('the ACL that gloves’ bootstrap writes is obeyed, and no other agent’s name gets around it', async () => {
  function before({ home, root, gloves }) {
    const config = join(home.stateDir, '.gloves.toml');
    const bind = /bind = .*/.exec(readFileSync(config, 'utf8'))[0];
    gloves(
      '--root',
      root,
      '--config',
      config,
      'bootstrap',
      '--profile',
      'openclaw',
      '--agents',
      'main,coder',
      '--force',
    );
    const written = readFileSync(config, 'utf8');
    writeFile(config, written.replace('[daemon]', `[daemon]\n${bind}`).replace('["*"]', '["shared/*"]'));
    gloves('--agent', 'coder', 'secrets', 'set', 'shared/theirs', '--generate');
    gloves('set', 'shared/namespaced', '--value', 'x');
  }
  const { core, gloves: command } = await setUp({ before });
  await expect(core.call('addGlovesSecret', { name: 'elsewhere', value })).rejects.toThrow(
    'does not allow main to “write”',
  );
  await expect(core.call('addGlovesSecret', { name: 'shared/namespaced', value })).rejects.toThrow(/already/);
  await core.call('addGlovesSecret', { name: 'shared/ours', value });
  await expect(core.call('revokeGlovesSecret', { name: 'shared/theirs', creator: 'coder' })).rejects.toThrow(
    /Only coder/,
  );
  expect(await secretsOf(core)).toMatchObject([
    { name: 'shared/ours', creator: 'main' },
    { name: 'shared/theirs', creator: 'coder' },
    { name: 'shared/namespaced', creator: null },
  ]);
  await core.call('revokeGlovesSecret', { name: 'shared/ours', creator: 'main' });
  expect(await secretsOf(core)).toHaveLength(2);

  await core.call('addGlovesSecret', { name: 'shared/both', value });
  command('set', 'shared/both', '--value', 'x');
  await expect(core.call('revokeGlovesSecret', { name: 'shared/both', creator: 'main' })).rejects.toThrow(
    /would also be deleted/,
  );
});

test('a gloves that ends well and has done nothing is not believed', async () => {
  function before({ home, gloves, root }) {
    gloves('secrets', 'set', 'stays', '--value', value);
    const open = { vault_name: 'work', expires_at: new Date(Date.now() + DAY_MS) };
    writeFile(join(root, 'vaults/sessions.json'), [open]);
    const script = `#!/bin/sh\ncase "$*" in *" -- "*) cat > /dev/null; exit 0;; esac\nexec ${NEW} "$@"\n`;
    home.env.GLOVES_BIN = writeFile(join(home.folder, 'gloves'), script, 0o700);
  }
  const { core } = await setUp({ before });
  await expect(core.call('addGlovesSecret', { name: 'new', value })).rejects.toThrow(/has not stored new/);
  await expect(core.call('revokeGlovesSecret', { name: 'stays', creator: 'default-agent' })).rejects.toThrow(
    /still has stays/,
  );
  await expect(core.call('lockVault', { name: 'work' })).rejects.toThrow(/still open/);
});
