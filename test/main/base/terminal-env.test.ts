import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { withTerminalEnv, withUsualPath } from '../../../main/base/terminal-env.ts';
import { certificateEnv } from '../../../main/openclaw/certificates.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';
import { isUnix } from '../../support/system.ts';

async function withProfile(text, env = {}) {
  const { folder } = await scratchHome();
  writeFile(join(folder, '.profile'), text);
  return withTerminalEnv({ HOME: folder, SHELL: '/bin/sh', PATH: '/usr/bin:/bin', ...env });
}

// Windows has no profile to read.
describe.runIf(isUnix)('a shell profile', () => {
  test('comes before the system’s folders for a sidecar on macOS, and is read once', async () => {
    const { folder } = await scratchHome();
    const env = { HOME: folder, SHELL: '/bin/sh', PATH: '/usr/bin:/bin' };
    for (const tools of ['/first', '/second']) {
      writeFile(join(folder, '.profile'), `export PATH=${tools}:$PATH`);
      expect((await withUsualPath(env, 'darwin')).PATH).toMatch(/^\/first:/);
    }
  });

  test('gives its PATH, proxies and certificates, and nothing else; our own come first', async () => {
    const env = await withProfile(
      'echo Welcome; export PATH=/tools:$PATH https_proxy=theirs SSL_CERT_FILE=theirs API_KEY=secret',
      {
        PATH: '/chosen:/usr/bin:/bin',
        SSL_CERT_FILE: 'ours',
      },
    );
    expect(env).toMatchObject({
      PATH: expect.stringMatching(/^\/chosen:\/tools:/),
      https_proxy: 'theirs',
      SSL_CERT_FILE: 'ours',
    });
    expect(env.API_KEY).toBeUndefined();
  });

  test('gives npm’s variables, and those that .npmrc names outside its comments', async () => {
    const env = await withProfile(
      `printf '//mirror/:_authToken=\${TOKEN}\\n; proxy=\${OLD}\\n' > "$HOME/npmrc"
       export TOKEN=mine OLD=other npm_config_userconfig="$HOME/npmrc"`,
    );
    expect([env.TOKEN, env.OLD, env.npm_config_userconfig]).toEqual(['mine', undefined, `${env.HOME}/npmrc`]);
  });

  test.each([
    ['hands an interactive shell over to another program', 'case $- in *i*) exec true;; esac'],
    ['waits for input', 'read answer'],
    ['leaves a program holding its output', 'sleep 60 &'],
  ])('is still read if it %s', async (_name, line) => {
    expect((await withProfile(`export PATH=/tools:$PATH\n${line}\n`)).PATH).toMatch(/^\/tools:/);
  });

  test('changes nothing if its shell is missing', async () => {
    expect((await withProfile('', { SHELL: '/nowhere/fish' })).PATH).toBe('/usr/bin:/bin');
  });
});

test('the person’s own certificates win, and the system’s Node needs none', () => {
  expect(certificateEnv({ NODE_EXTRA_CA_CERTS: '/mine.pem' }, ['/h/.nvm/bin/node'], 'linux')).toEqual({
    NODE_EXTRA_CA_CERTS: '/mine.pem',
  });
  expect(certificateEnv({}, ['/usr/bin/node'], 'linux')).toEqual({});
  expect(certificateEnv({}, ['/usr/bin/node'], 'darwin')).toMatchObject({ NODE_USE_SYSTEM_CA: '1' });
});
