import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Env } from '../environment.ts';

/**
 * The Node that a `node.exe` ends in. A version manager's shim stays as its parent, so its pid is not Node's, and
 * it opens a window when it has no console.
 */
export const nodeBehind = (path: string, env: Env): Promise<string> =>
  new Promise<string>((resolve) => {
    const options = { env: { ...env, NODE_OPTIONS: '' }, windowsHide: true, timeout: 10_000 };
    execFile(path, ['-p', 'process.execPath'], options, (error, stdout) =>
      resolve(!error && existsSync(stdout.trim()) ? stdout.trim() : path),
    );
  }).catch(() => path);
