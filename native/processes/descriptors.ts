// Starts a program without the descriptors that Chromium and an AppImage's runtime leave open across exec.
// They would keep the AppImage mounted for as long as the program runs. Node has no way to close them.
import { accessSync, constants, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Launch } from './types.ts';

const CLOSE_AND_BECOME =
  'for fd in /proc/$$/fd/*; do fd=${fd##*/}; ((fd > 2)) && exec {fd}>&-; done; exec -- "$@"';

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** bash becomes the program, so the pid is the program's. One that cannot be run is left for Node to report. */
export function withoutDescriptors(
  launch: Launch,
  areOpen = process.platform === 'linux' && Boolean(process.versions.electron),
): Launch {
  if (!areOpen) return launch;
  const { command, args, env, cwd = '.' } = launch;
  const folders = command.includes('/') ? [''] : (env.PATH ?? '/usr/bin:/bin').split(':');
  const bash = ['/bin/bash', '/usr/bin/bash', '/run/current-system/sw/bin/bash'].find(isProgram);
  if (!bash || !folders.some((folder) => isProgram(resolve(cwd, folder, command)))) return launch;
  // With these two flags it reads no start-up file, and takes no function or option from the environment.
  return {
    ...launch,
    command: bash,
    args: ['--norc', '-p', '-c', CLOSE_AND_BECOME, 'clawtray', command, ...args],
  };
}
