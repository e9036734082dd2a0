// A copy of the stopped gateway's files, byte for byte. `openclaw backup` will not do for going back: it leaves out
// plugins and older releases' transcripts, and holds the credentials in clear.
import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { createReadStream, type Stats } from 'node:fs';
import { mkdir, open, readlink } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { MB, readBounded, writeAtomic } from '../../base/files.ts';
import { filesOf, isLogIndex, isWritten, type Footprint } from './footprint.ts';

const paths = z.array(z.string());
const common = { path: z.string(), mode: z.number() };
const file = z.object({
  ...common,
  kind: z.literal('file'),
  inWorkspace: z.boolean(),
  modifiedAt: z.number(),
  /** Where it lies in `content.bin`. */
  offset: z.number(),
  size: z.number(),
  iv: z.string(),
  digest: z.string(),
});
const entry = z.discriminatedUnion('kind', [
  file,
  z.object({ ...common, kind: z.literal('folder') }),
  z.object({ ...common, kind: z.literal('link'), target: z.string() }),
]);
const index = z.object({
  version: z.literal(1),
  isEncrypted: z.boolean(),
  footprint: z.object({ roots: paths, spared: paths, workspaces: paths }),
  entries: z.array(entry),
});

export type Entry = z.output<typeof entry>;
export type FileEntry = z.output<typeof file>;

export interface Backup extends z.output<typeof index> {
  read(file: FileEntry): AsyncIterable<Buffer>;
  /** Whether those bytes are the file's. */
  matches(file: FileEntry, chunks: AsyncIterable<Buffer>): Promise<boolean>;
  /** Reads all of it back, and throws unless it is what was copied. */
  verify(): Promise<void>;
}

const CIPHER = 'aes-256-ctr';
const keyFor = (use: string, secret: string): Buffer => Buffer.from(hkdfSync('sha256', secret, '', use, 32));
/** Keyed, so that the index does not help to guess a short secret. */
const digester = (secret = ''): ReturnType<typeof createHmac> =>
  createHmac('sha256', keyFor('digest', secret));

export const stampOf = (stats: Stats | undefined): string =>
  stats ? `${stats.size} ${stats.mtimeMs}` : 'gone';

/** Without a `secret` it is in clear, in a folder that only its owner can open. */
export async function makeBackup(
  folder: string,
  footprint: Footprint,
  secret: string | undefined,
  signal: AbortSignal,
): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const files = (await filesOf(footprint)).filter(({ path }) => !isLogIndex(path));
  const entries: Entry[] = [];
  const content = await open(join(folder, 'content.bin'), 'wx', 0o600);
  try {
    let offset = 0;
    for (const { path, stats, inWorkspace } of files) {
      signal.throwIfAborted();
      const mode = stats.mode & 0o777;
      if (stats.isDirectory()) entries.push({ kind: 'folder', path, mode });
      else if (stats.isSymbolicLink())
        entries.push({ kind: 'link', path, mode, target: await readlink(path) });
      else {
        const [iv, digest] = [randomBytes(16), digester(secret)];
        const cipher = secret && createCipheriv(CIPHER, keyFor('content', secret), iv);
        let size = 0;
        for await (const chunk of createReadStream(path, { highWaterMark: MB })) {
          digest.update(chunk);
          await content.appendFile(cipher ? cipher.update(chunk) : chunk);
          size += chunk.length;
        }
        const facts = { path, mode, inWorkspace, modifiedAt: stats.mtimeMs, offset, size };
        entries.push({ kind: 'file', ...facts, iv: iv.toString('hex'), digest: digest.digest('hex') });
        offset += size;
      }
    }
    await content.sync();
  } finally {
    await content.close();
  }
  const stamps = new Map(files.map(({ path, stats }) => [path, stampOf(stats)]));
  const moved = (await filesOf(footprint)).find(
    (found) => isWritten(found) && stamps.get(found.path) !== stampOf(found.stats),
  );
  if (moved)
    throw new Error(
      t('{file} changed while it was being copied. Close the program that writes to it, and try again.', {
        file: moved.path,
      }),
    );
  const written = { version: 1, isEncrypted: Boolean(secret), footprint, entries };
  writeAtomic(join(folder, 'index.json'), JSON.stringify(written));
}

/** `secretOf` is asked only for one that is encrypted. */
export async function openBackup(folder: string, secretOf: () => Promise<string>): Promise<Backup> {
  const damaged = (cause: string): Error =>
    new Error(
      t('The backup in {folder} is damaged, or its key is gone from the keychain ({cause}).', {
        folder,
        cause,
      }),
    );
  let listed: z.output<typeof index>;
  try {
    listed = index.parse(JSON.parse(readBounded(join(folder, 'index.json'), 400 * MB).toString()));
  } catch (error) {
    throw damaged(error instanceof SyntaxError ? t('not valid JSON') : messageOf(error));
  }
  const secret = listed.isEncrypted ? await secretOf() : undefined;

  async function* read({ offset, size, iv }: FileEntry): AsyncIterable<Buffer> {
    if (!size) return;
    const cipher = secret && createDecipheriv(CIPHER, keyFor('content', secret), Buffer.from(iv, 'hex'));
    const part = { start: offset, end: offset + size - 1, highWaterMark: MB };
    for await (const chunk of createReadStream(join(folder, 'content.bin'), part))
      yield cipher ? cipher.update(chunk) : chunk;
  }

  async function matches(wanted: FileEntry, chunks: AsyncIterable<Buffer>): Promise<boolean> {
    const digest = digester(secret);
    for await (const chunk of chunks) digest.update(chunk);
    return digest.digest('hex') === wanted.digest;
  }

  return {
    ...listed,
    read,
    matches,
    async verify() {
      for (const one of listed.entries)
        if (one.kind === 'file' && !(await matches(one, read(one)).catch(() => false)))
          throw damaged(one.path);
    },
  };
}
