// Shows whether the gateway has read a keychain entry. A file is left for the entry, and the resolver removes it.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../../common/errors.ts';
import { isFile, sha256, writeAtomic } from '../../base/files.ts';

const fileOf = (resolverFolder: string, id: string): string => join(resolverFolder, 'unread', sha256(id));

/** For the resolver. A folder that cannot be written must not cost the gateway its secrets: the entry stays unread. */
export function noteRead(resolverFolder: string, id: string): void {
  attempt(() => rmSync(fileOf(resolverFolder, id), { force: true }));
}

/** Runs `task`, and says whether the resolver was asked for any of those entries meanwhile. */
export async function watchReads<T>(
  resolverFolder: string,
  ids: string[],
  task: () => Promise<T>,
): Promise<{ result: T; wasRead: boolean }> {
  for (const id of ids) writeAtomic(fileOf(resolverFolder, id), '');
  try {
    const result = await task();
    return { result, wasRead: ids.some((id) => !isFile(fileOf(resolverFolder, id))) };
  } finally {
    for (const id of ids) noteRead(resolverFolder, id);
  }
}
