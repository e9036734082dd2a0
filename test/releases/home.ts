import { mkdirSync, rmSync } from 'node:fs';
import { makeHome } from '../support/home.ts';

/** Too long for one keychain entry. */
export const LONG_SECRET = `planted-${'long'.repeat(700)}`;

/** Always the same folder: the keychain's names and the stored files go by the config's whole path. */
export function releaseHome(commit, openclaw) {
  const folder = `/tmp/clawtray-release-${commit}`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { mode: 0o700 });
  return makeHome({ folder, openclaw });
}
