// Puts a desktop package's `clawtray` command on PATH.
import { dirname, join } from 'node:path';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { shellWord } from '../../../common/text.ts';
import { homeOf, type Env } from '../../../native/environment.ts';
import { pathOf } from '../../base/env.ts';
import { isFile, readText, writeAtomic } from '../../base/files.ts';
import { refuseIfPassing } from './lasting-place.ts';

const SIGNATURE = 'Written by Clawtray';

function scriptFor(env: Env, bundles: string, platform: string): [file: string, text: string] {
  const cli = join(bundles, 'cli.cjs');
  if (platform === 'win32') {
    const local = env.LOCALAPPDATA ?? join(homeOf(env), 'AppData', 'Local');
    // cmd reads a script in the console's code page, so the user's name, which may be in any script, stays a variable.
    const word = (path: string): string => `"${path.replaceAll('%', '%%').replace(local, '%LOCALAPPDATA%')}"`;
    const lines = [
      '@echo off',
      `rem ${SIGNATURE}`,
      'setlocal',
      'set ELECTRON_RUN_AS_NODE=1',
      'set "CLAWTRAY_EXTRA_CA_CERTS=%NODE_EXTRA_CA_CERTS%"',
      `${word(process.execPath)} ${word(cli)} %*`,
    ];
    return [join(local, 'Microsoft', 'WindowsApps', 'clawtray.cmd'), `${lines.join('\r\n')}\r\n`];
  }
  // An AppImage's files are reachable only through the AppImage, which takes the same commands.
  const line = env.APPIMAGE
    ? `exec ${shellWord(env.APPIMAGE)}`
    : `CLAWTRAY_EXTRA_CA_CERTS="$NODE_EXTRA_CA_CERTS" ELECTRON_RUN_AS_NODE=1 exec ${shellWord(process.execPath)} ${shellWord(cli)}`;
  return [join(homeOf(env), '.local', 'bin', 'clawtray'), `#!/bin/sh\n# ${SIGNATURE}\n${line} "$@"\n`];
}

/** Puts `clawtray` in the user's own folder of commands, and says where. */
export function linkCommand(env: Env, bundles: string, platform = process.platform): string {
  refuseIfPassing();
  const [file, text] = scriptFor(env, bundles, platform);
  if (isFile(file) && !readText(file)?.includes(SIGNATURE))
    throw new Error(t('{file} already exists, and Clawtray did not create it. Remove it first.', { file }));
  writeAtomic(file, text, 0o755);
  const folder = dirname(file);
  return pathOf(env).includes(folder)
    ? t('Saved as {file}', { file })
    : t('Saved as {file}. If your shell does not find it, add {folder} to PATH.', { file, folder });
}

/** Keeps the command pointing at an AppImage that has moved. */
export function followAppImage(env: Env, bundles: string, warn: (message: string) => void): void {
  const [file, text] = scriptFor(env, bundles, process.platform);
  const present = env.APPIMAGE ? readText(file) : undefined;
  try {
    if (present?.includes(SIGNATURE) && present !== text) writeAtomic(file, text, 0o755);
  } catch (error) {
    warn(messageOf(error));
  }
}
