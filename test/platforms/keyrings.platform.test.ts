// The keychain and the resolver on the real KWallet and KeePassXC, answering their dialogs as a person would.
import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createRedactor } from '../../common/redact.ts';
import { openKeychain, ownSecret } from '../../main/base/keychain.ts';
import { run, succeeded } from '../../main/base/run.ts';
import { installResolver } from '../../main/features/secrets/launcher.ts';
import { keyringFault } from '../../native/keychain/secret-service.ts';
import { DAEMON } from '../../native/session-bus.ts';
import { ROOT } from '../support/clawtray.ts';
import { onBus, startBus, startDisplay } from '../support/desktop.ts';
import { writeFile } from '../support/home.ts';
import { scratchHome } from '../support/scratch.ts';
import { launch, nameTaken, x11Screen } from '../support/screens.ts';
import { sleep, waitFor } from '../support/wait.ts';

const SECRETS = 'org.freedesktop.secrets';
const DIALOG = { area: [240, 150, 800, 450], negate: false };
const LONG = `密${'x'.repeat(6000)}`;

async function desktop() {
  const home = await scratchHome();
  home.env.LANG = 'C.UTF-8';
  mkdirSync(join(home.folder, 'services'));
  copyFileSync(
    '/usr/share/dbus-1/services/org.kde.kwalletd5.service',
    join(home.folder, 'services/org.kde.kwalletd5.service'),
  );
  onTestFinished(await startDisplay(home));
  await startBus(home);
  const bundles = join(ROOT, 'dist');
  const node = { path: process.execPath, arch: process.arch };
  const { command, args } = installResolver({ home: home.data, bundles, node }, 'a');
  const screen = x11Screen(home.env);
  return {
    home,
    screen,
    /** With no window manager, keys go to the window under the pointer. */
    keys: (...keys) => screen.xdotool('mousemove', 640, 380, 'sleep', 0.2, 'key', ...keys),
    open(more) {
      const keychain = openKeychain(
        { ...home.env, ...more },
        join(bundles, 'keychain.cjs'),
        'a',
        createRedactor(),
      );
      onTestFinished(keychain.stop);
      return keychain;
    },
    resolve: (id) =>
      run({ command, args, env: home.env }, { input: JSON.stringify({ protocolVersion: 1, ids: [id] }) }),
    async endKeyring() {
      const [pid] = await onBus(home.env, (bus) =>
        bus.call(DAEMON, 'GetConnectionUnixProcessID', 's', SECRETS),
      );
      process.kill(pid);
      await waitFor(async () => (await keyringFault(home.env)) === 'missing');
    },
  };
}

/** A KWallet whose first wallet is made through Retry, with these keys as its password. */
async function kwallet(password) {
  const desk = await desktop();
  const { home, screen, keys } = desk;
  writeFile(
    join(home.folder, '.config/kwalletrc'),
    `[Wallet]\nFirst Use=false\n[${SECRETS}]\napiEnabled=true\n`,
  );
  const start = () => (launch(home.env, 'kwalletd5'), nameTaken(home.env, SECRETS));
  await start();
  const keychain = desk.open();
  await expect(keychain.get('own', ['x'])).rejects.toThrow(/is locked/);
  const made = keychain.retry();
  const wizard = await screen.shows('kwallet-wizard', /Classic/, DIALOG);
  await screen.click(wizard.find(({ text }) => text.includes('Classic')));
  await keys('Return');
  await screen.shows('kwallet-new-password', /Verify/, DIALOG);
  await keys(...password, 'Tab', ...password, 'Return');
  if (!password.length) {
    await screen.shows('kwallet-weak-password', /strength\./, DIALOG);
    await keys('Return');
  }
  await made;
  await keychain.set('gateway', { token: LONG });
  keychain.stop();
  // It writes its file a few seconds after a change, or when it is told to close.
  await onBus(home.env, (bus) =>
    bus.call(
      { destination: 'org.kde.kwalletd5', path: '/modules/kwalletd5', interface: 'org.kde.KWallet' },
      'closeAllWallets',
    ),
  );
  await desk.endKeyring();
  return { ...desk, start };
}

test('a KWallet that opens on request is opened: by Clawtray at login, and by the resolver alone', async () => {
  const { home, open, resolve, start, endKeyring } = await kwallet([]);
  const elsewhere = open({ XDG_CURRENT_DESKTOP: 'XFCE' });
  await expect(elsewhere.get('gateway', ['token'])).rejects.toThrow(/No keychain was found/);
  await start();
  await expect.poll(() => elsewhere.state.get().status).toBe('ready');

  await endKeyring();
  const atLogin = open({ XDG_CURRENT_DESKTOP: 'KDE' });
  // On a busy machine it may open only after the first call has given up.
  expect(await waitFor(() => atLogin.get('gateway', ['token', 'absent']))).toEqual([LONG, null]);

  await endKeyring();
  await start();
  expect(await keyringFault(home.env)).toBe('locked');
  expect(JSON.parse(succeeded(await resolve('token'))).values).toEqual({ token: LONG });
});

test('a KWallet with a password asks once, takes no for an answer, and asks again at Retry', async () => {
  const { screen, keys, open, start } = await kwallet(['p', 'w']);
  await start();
  const keychain = open();
  const refused = expect(keychain.get('gateway', ['token'])).rejects.toThrow(/is locked/);
  await screen.shows('kwallet-password', /Password/, DIALOG);
  await keys('Escape');
  await refused;
  await expect(keychain.get('gateway', ['token'])).rejects.toThrow(/is locked/);
  expect(await screen.words('kwallet-refused', DIALOG)).toEqual([]);

  const retried = keychain.retry();
  await screen.shows('kwallet-password', /Password/, DIALOG);
  await keys('p', 'w', 'Return');
  await retried;
  expect(await keychain.get('gateway', ['token'])).toEqual([LONG]);
});

test('KeePassXC: an entry that is withheld is not taken for absent, and its question can wait', async () => {
  const { home, screen, keys, open, resolve } = await desktop();
  const [xml, database] = ['db.xml', 'db.kdbx'].map((name) => join(home.folder, name));
  writeFile(
    xml,
    `<KeePassFile><Meta><CustomData><Item><Key>FDO_SECRETS_EXPOSED_GROUP</Key>
     <Value>{11111111-1111-1111-1111-111111111111}</Value></Item></CustomData></Meta>
     <Root><Group><UUID>EREREREREREREREREREREQ==</UUID><Name>Passwords</Name></Group></Root></KeePassFile>`,
  );
  writeFile(join(home.folder, '.config/keepassxc/keepassxc.ini'), '[FdoSecrets]\nEnabled=true\n');
  const args = ['import', '--quiet', '--set-password', '--decryption-time=100', xml, database];
  succeeded(await run({ command: 'keepassxc-cli', args, env: home.env }, { input: 'pw\npw\n' }));
  launch(home.env, 'sh', '-c', 'echo pw | keepassxc --pw-stdin "$0"', database);
  await waitFor(async () => !(await keyringFault(home.env)));
  const keychain = open();
  const key = await ownSecret(keychain, 'history-key', 'base64');
  await keychain.set('gateway', { token: 'planted' });
  const asked = () => screen.shows('keepassxc-question', /requesting access/, DIALOG);

  const refused = expect(ownSecret(keychain, 'history-key', 'base64')).rejects.toThrow(/refused access/);
  await asked();
  await keys('Escape');
  await refused;

  const unresolved = resolve('token');
  await asked();
  await keys('Escape');
  expect(await unresolved).toMatchObject({ code: 1, stderr: expect.stringContaining('was not handed over') });

  const allowed = ownSecret(keychain, 'history-key', 'base64');
  await asked();
  // Past the time after which a keyring that asks nothing counts as hanging.
  await sleep(16_000);
  await keys('Return');
  expect(await allowed).toBe(key);
});
