// What the system that runs the tests can do.
import { lstatSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const isLinux = process.platform === 'linux';
export const isMac = process.platform === 'darwin';
export const isWindows = process.platform === 'win32';

/** It runs `#!/bin/sh` scripts, and its files have an owner and a mode. */
export const isUnix = !isWindows;

/** Windows allows it only to administrators, or in Developer Mode. */
export function canSymlink() {
  if (isUnix) return true;
  const folder = mkdtempSync(join(tmpdir(), 'clawtray-'));
  try {
    symlinkSync('target', join(folder, 'link'), 'file');
    return lstatSync(join(folder, 'link')).isSymbolicLink();
  } catch {
    return false;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
