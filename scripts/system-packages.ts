// What the real tests need of the machine itself: Debian packages, which are installed, and Rust, which is not.
import { spawnSync } from 'node:child_process';
import { homedir } from 'node:os';
import { join } from 'node:path';

const library = (name: string): string => `PATH=$PATH:/sbin ldconfig -p | grep -q ${name}`;
const program = (name: string): string => `command -v ${name}`;
const font = (file: string): string => `find /usr/share/fonts -name ${file} | grep -q .`;

/** Each package, with a command that succeeds when it is there. */
const PACKAGES = {
  xvfb: program('Xvfb'),
  dbus: program('dbus-daemon'),
  'gnome-keyring': program('gnome-keyring-daemon'),
  'libsecret-tools': program('secret-tool'),
  trayer: program('trayer'),
  unzip: program('unzip'),
  'squashfs-tools': program('mksquashfs'),
  'desktop-file-utils': program('desktop-file-validate'),
  'libglib2.0-bin': program('gio'),
  'openssh-client': program('ssh'),
  openssl: program('openssl'),
  systemd: program('systemctl'),
  'dbus-user-session': 'test -e /usr/lib/systemd/user/dbus.socket',
  iproute2: 'PATH=$PATH:/sbin command -v ip',
  'ca-certificates': 'test -e /etc/ssl/certs/ca-certificates.crt',
  git: program('git'),
  zsh: program('zsh'),
  fish: program('fish'),
  // For a real terminal.
  bsdutils: program('script'),
  // Rust's linker.
  'build-essential': program('cc'),
  'fonts-dejavu-core': font('DejaVuSans.ttf'),
  'fonts-wqy-microhei': font('wqy-microhei.ttc'),
  'libgtk-3-0': library('libgtk-3.so'),
  libnss3: library('libnss3.so'),
  libasound2: library('libasound.so'),
  libgbm1: library('libgbm.so'),
};

/** What `npm run test:platforms` needs besides. */
export const PLATFORM_PACKAGES = {
  wine: program('wine'),
  wine64: 'test -e /usr/lib/wine/wine64',
  'gnome-shell': program('gnome-shell'),
  // Without it nothing answers for GNOME's notifications.
  gjs: program('gjs'),
  xdotool: program('xdotool'),
  imagemagick: program('import'),
  'libkf5wallet-bin': program('kwalletd5'),
  'libqca-qt5-2-plugins': 'ls /usr/lib/*/qca-qt5/crypto/libqca-ossl.so',
  keepassxc: program('keepassxc'),
  sway: program('sway'),
  'mako-notifier': program('mako'),
  grim: program('grim'),
  'tesseract-ocr': program('tesseract'),
  'tesseract-ocr-eng': 'ls /usr/share/tesseract-ocr/*/tessdata/eng.traineddata',
  mmdebstrap: program('mmdebstrap'),
};

/** What `npm run pictures` needs besides. */
export const PICTURE_PACKAGES = {
  openbox: program('openbox'),
  'xfce4-notifyd': 'ls /usr/lib/*/xfce4/notifyd/xfce4-notifyd',
  hsetroot: program('hsetroot'),
  xdotool: program('xdotool'),
  imagemagick: program('import'),
  pngquant: program('pngquant'),
  'fonts-inter': font('Inter-Regular.otf'),
};

const OLDEST_RUST = 88;

const succeeds = (check: string): boolean => spawnSync('sh', ['-c', check]).status === 0;

const missingOf = (packages: Record<string, string>): string[] =>
  Object.entries(packages).flatMap(([name, check]) => (succeeds(check) ? [] : name));

/** Ubuntu 24.04 and Debian 13 gave some libraries this suffix, and the old name no longer installs them. */
const currentName = (name: string): string => (succeeds(`apt-cache show ${name}t64`) ? `${name}t64` : name);

/** As root, or else through sudo. The error says what is left to do by hand. */
export function installSystemPackages(packages: Record<string, string> = PACKAGES): void {
  const missing = missingOf(packages);
  if (!missing.length) return;
  const names = missing.join(' ');
  if (!succeeds(program('apt-get')))
    throw new Error(
      `There is no apt-get here. Install your system's equivalents of these Debian packages: ${names}`,
    );
  const asRoot = process.getuid!() === 0 ? [] : ['sudo'];
  console.error(`Installing system packages${asRoot.length ? ' through sudo' : ''}: ${names}`);

  function aptGet(...args: string[]): void {
    const [command, ...words] = [
      ...asRoot,
      'env',
      'DEBIAN_FRONTEND=noninteractive',
      'apt-get',
      '-qq',
      ...args,
    ];
    spawnSync(command!, words, { stdio: ['inherit', 'ignore', 'inherit'] });
  }
  // One broken source fails the update and need not stop the install, so only the outcome is judged.
  aptGet('update');
  aptGet('install', '-y', '--no-install-recommends', ...missing.map(currentName));
  const left = missingOf(packages).map(currentName);
  if (left.length)
    throw new Error(
      `System packages could not be installed. As root, run:\n  apt-get install -y ${left.join(' ')}`,
    );
}

/** The path of a cargo that can build gloves. rustup's folder may not be on PATH yet. */
export function findCargo(): string {
  const ofRustup = join(process.env.CARGO_HOME ?? join(homedir(), '.cargo'), 'bin', 'cargo');
  const versionOf = (cargo: string): string =>
    spawnSync(cargo, ['--version'], { encoding: 'utf8' }).stdout?.trim() ?? '';
  const fits = (cargo: string): boolean =>
    Number(/^cargo 1\.(\d+)/.exec(versionOf(cargo))?.[1]) >= OLDEST_RUST;
  const found = ['cargo', ofRustup].find(fits);
  if (found) return found;
  throw new Error(
    `gloves is built with Rust 1.${OLDEST_RUST} or later, and this machine has ${versionOf('cargo') || 'no Rust toolchain'}. ` +
      'Install it from https://rustup.rs.',
  );
}
