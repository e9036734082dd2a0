// Electron's entry point: the tray, or the command line of a desktop package.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { app, dialog } from 'electron';
import { messageOf } from '../../common/errors.ts';
import { commandWords } from './command-words.ts';
import { launch } from './launch.ts';

/** On macOS and Windows a package's executable takes commands itself. On Linux its launcher does. */
function runCommand(words: string[]): void {
  const child = spawn(process.execPath, [join(__dirname, 'cli.cjs'), ...words], {
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    stdio: 'inherit',
  });
  child.on('exit', (code) => app.exit(code ?? 1));
  child.on('error', (error) => {
    console.error(messageOf(error));
    app.exit(1);
  });
  // On Windows the console interrupts the child too, and a signal would end it outright.
  const pass = (signal: NodeJS.Signals): boolean => process.platform === 'win32' || child.kill(signal);
  // Chromium sets handlers of its own on the way to being ready, over any that were there.
  void app.whenReady().then(() => process.on('SIGINT', pass).on('SIGTERM', pass).on('SIGHUP', pass));
}

const command = __dirname.includes('app.asar') ? commandWords(process.argv.slice(1)) : undefined;
if (command) runCommand(command);
else {
  launch().catch(async (error) => {
    console.error(messageOf(error));
    await app.whenReady();
    // A launch from the desktop has no terminal to read that in.
    if (app.isPackaged && !process.stderr.isTTY) dialog.showErrorBox('Clawtray', messageOf(error));
    app.exit(1);
  });
}
