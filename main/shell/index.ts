// Electron's entry point: the tray, or the command line of a desktop package.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { app, dialog } from 'electron';
import { messageOf } from '../../common/errors.ts';
import { launch } from './launch.ts';

/** A desktop package has one executable, so `clawtray status` arrives here. Gives the words of such a command. */
function commandWords(): string[] | undefined {
  const words = process.argv.slice(1);
  const first = words.findIndex((word) => /^([a-z]+|--help|--version)$/.test(word));
  if (!__dirname.includes('app.asar') || first === -1) return undefined;
  const command = words.slice(first).filter((word) => word !== '--no-sandbox');
  return command[0] === 'run' && !command.includes('--headless') ? undefined : command;
}

const command = commandWords();
if (command) {
  // Blocking, so that Electron never goes on to need a display.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: '1' };
  app.exit(
    spawnSync(process.execPath, [join(__dirname, 'cli.cjs'), ...command], { env, stdio: 'inherit' }).status ??
      1,
  );
} else {
  launch().catch(async (error) => {
    console.error(messageOf(error));
    await app.whenReady();
    // A launch from the desktop has no terminal to read that in.
    if (app.isPackaged && !process.stderr.isTTY) dialog.showErrorBox('Clawtray', messageOf(error));
    app.exit(1);
  });
}
