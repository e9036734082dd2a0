// `clawtray run`: starts the tray, or runs headless where there can be none.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { t } from '../../common/i18n.ts';
import { preferLeastMemory } from '../base/low-memory.ts';
import type { CliCommand } from './command.ts';
import { say } from './output.ts';
import { hideProgress } from './progress.ts';

/** The program and arguments that start the tray, or the reason there can be none. */
function desktopLaunch(): string[] | string {
  const { env } = process;
  if (process.platform === 'linux' && !env.DISPLAY && !env.WAYLAND_DISPLAY)
    return t('This session has no graphical display.');
  // Chromium's sandbox cannot run as root.
  const flags = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  // Before release 38, Electron looks for X11 only.
  if (process.platform === 'linux' && !env.DISPLAY) flags.push('--ozone-platform=wayland');
  // The command of a desktop package is its own Electron, running as Node.
  if (process.versions.electron) return [process.execPath, ...flags];
  try {
    // The package downloads its binary on first use.
    return [env.CLAWTRAY_ELECTRON || createRequire(__filename)('electron'), ...flags, dirname(__dirname)];
  } catch {
    return t(
      'Electron is not installed or could not be downloaded. For the tray, install the electron package beside clawtray, or set CLAWTRAY_ELECTRON to an Electron binary.',
    );
  }
}

export const runCommand: CliCommand = {
  about: () => t('Start Clawtray in the foreground'),
  details: () => [t('The other commands talk to this running Clawtray. Press Ctrl-C to quit it.')],
  examples: ['run', 'run --headless'],
  flags: {
    headless: { about: () => t('Run without a tray icon or a window, as on a server') },
    hidden: { about: () => t('Do not open the window at startup') },
  },
  async run({ call, flags }) {
    hideProgress();
    const launch = flags.headless ? undefined : desktopLaunch();
    if (!Array.isArray(launch)) {
      if (launch) say(`${launch} ${t('Clawtray is running headless, without a tray icon or a window.')}`);
      preferLeastMemory();
      return (await import('./headless.ts')).runHeadless();
    }
    const { ELECTRON_RUN_AS_NODE: _asNode, ...env } = process.env;
    const child = spawn(launch[0]!, [...launch.slice(1), ...(flags.hidden ? ['--hidden'] : [])], {
      env,
      stdio: 'inherit',
    });
    // On Windows a signal would end it outright, with its services left running.
    const interrupt = (signal: NodeJS.Signals): unknown =>
      process.platform === 'win32' ? call('quit', {}).catch(() => child.kill()) : child.kill(signal);
    process.on('SIGINT', interrupt).on('SIGTERM', interrupt).on('SIGHUP', interrupt);
    return (await once(child, 'exit'))[0] ?? 1;
  },
};
