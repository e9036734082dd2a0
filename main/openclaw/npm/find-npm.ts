// Finds the person's npm, and the Node that it runs on.
import { dirname, join } from 'node:path';
import type { Env } from '../../../native/environment.ts';
import { isFile, linkTarget } from '../../base/files.ts';
import { searchPaths } from '../../base/search-paths.ts';
import type { Places } from './contract.ts';

/** The script of an npm, by preference that of `node`. It needs no shell, as its command would on Windows. */
export const findNpm = (env: Env, node?: string): string | undefined =>
  [...(node ? [dirname(linkTarget(node))] : []), ...searchPaths(env)]
    .flatMap((folder) => [
      linkTarget(join(folder, 'npm')),
      join(folder, 'node_modules', 'npm', 'bin', 'npm-cli.js'),
    ])
    .find((path) => path.endsWith('npm-cli.js') && isFile(path));

/** Those that `npm` in a terminal would be. */
export function placesOf(env: Env): Places {
  const node = searchPaths(env)
    .map((folder) => join(folder, process.platform === 'win32' ? 'node.exe' : 'node'))
    .find(isFile);
  return { node: node && linkTarget(node), npm: findNpm(env) };
}
