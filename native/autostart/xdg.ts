// Start at login on Linux, by a desktop entry.
import { rmSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { attempt } from '../../common/errors.ts';
import { homeOf, type Env } from '../environment.ts';
import type { Autostart } from './types.ts';

export interface EntryFiles {
  readText(file: string): string | undefined;
  writeAtomic(file: string, text: string, mode: number): void;
}

/** The Desktop Entry rules: quote and escape the argument, then escape the result again as a string value. */
function quoted(word: string): string {
  const argument = /^[\w/.:-]+$/.test(word) ? word : `"${word.replace(/["`$\\]/g, '\\$&')}"`;
  return argument
    .replaceAll('\\', '\\\\')
    .replaceAll('\n', '\\n')
    .replaceAll('\t', '\\t')
    .replaceAll('%', '%%');
}

function execLine(command: string[]): string {
  // GLib looks for the program before it turns %% back into %, and the specification forbids = in it.
  const indirect = /[%=]/.test(command[0]!) ? ['nice', '-n', '0'] : [];
  return `Exec=${[...indirect, ...command].map(quoted).join(' ')}`;
}

/** `command` starts Clawtray. An AppImage is named by its file, never by its mount, and is followed when it moves. */
export function xdgAutostart(env: Env, command: string[], { readText, writeAtomic }: EntryFiles): Autostart {
  const folder = isAbsolute(env.XDG_CONFIG_HOME ?? '') ? env.XDG_CONFIG_HOME! : join(homeOf(env), '.config');
  const file = join(folder, 'autostart', 'clawtray.desktop');
  const exec = execLine([...(env.APPIMAGE ? [env.APPIMAGE] : command), '--hidden']);

  // Only that line: the rest may hold the desktop's own switch.
  const present = readText(file);
  const followed = env.APPIMAGE && present?.replace(/^Exec=.*$/m, () => exec);
  // A read-only entry is managed by something else.
  if (followed && followed !== present) attempt(() => writeAtomic(file, followed, 0o644));

  return {
    status() {
      const entry = readText(file);
      if (entry === undefined) return 'off';
      return /^(Hidden\s*=\s*true|X-(GNOME|MATE)-Autostart-enabled\s*=\s*false)/im.test(entry)
        ? 'disabled'
        : 'on';
    },
    set(on) {
      const entry = [
        '[Desktop Entry]',
        'Type=Application',
        'Name=Clawtray',
        'Comment=Tray companion for OpenClaw',
        exec,
        'Icon=clawtray',
        'Terminal=false',
      ];
      if (on) writeAtomic(file, `${entry.join('\n')}\n`, 0o644);
      else rmSync(file, { force: true });
    },
  };
}
