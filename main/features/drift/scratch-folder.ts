// A private folder for a copy of the config that OpenClaw is to look at.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt } from '../../../common/errors.ts';
import { listFolder, statOf } from '../../base/files.ts';

const PREFIX = 'clawtray-audit-';
/** Twice as long as any task takes. */
const ABANDONED_MS = 360_000;

/** The copies of a Clawtray that was killed in the middle. */
function removeAbandoned(): void {
  for (const name of listFolder(tmpdir()).filter((found) => found.startsWith(PREFIX))) {
    const folder = join(tmpdir(), name);
    const isOld = Date.now() - (statOf(folder)?.mtimeMs ?? Infinity) > ABANDONED_MS;
    // It may be another user's.
    if (isOld) attempt(() => rmSync(folder, { recursive: true }));
  }
}

export async function inScratchFolder<T>(task: (folder: string) => Promise<T>): Promise<T> {
  removeAbandoned();
  const folder = mkdtempSync(join(tmpdir(), PREFIX));
  const remove = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', remove);
  try {
    return await task(folder);
  } finally {
    process.off('exit', remove);
    remove();
  }
}
