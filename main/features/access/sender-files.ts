// The `*-allowFrom.json` files in which older OpenClaw releases, and WeChat's plugin, keep approved senders.
import { join } from 'node:path';
import { z } from 'zod';
import { WECHAT } from '../../../common/channel-catalog.ts';
import { codeOf, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { MB, listFolder, readBounded, statOf, writeAtomic } from '../../base/files.ts';
import { entriesOf, get, type Json } from '../../openclaw/config/tree.ts';
import type { Approved } from './senders.ts';

const list = z.looseObject({
  version: z.literal(1).optional(),
  allowFrom: z.array(z.union([z.string(), z.number()])),
});

/** Nothing if the file is not there. Any other failure is an error, and never an empty list. */
export function readJson<T>(file: string, schema: z.ZodType<T>): T | undefined {
  try {
    return schema.parse(JSON.parse(readBounded(file, 8 * MB).toString()));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    // A parser's message quotes the file, which may hold a token.
    const cause =
      error instanceof SyntaxError
        ? t('not valid JSON')
        : error instanceof z.ZodError
          ? t('a layout that Clawtray does not know')
          : messageOf(error);
    throw new Error(t('{file} cannot be read ({cause}). Fix or remove it.', { file, cause }), {
      cause: error,
    });
  }
}

export const sendersIn = (file: string): string[] =>
  (readJson(file, list)?.allowFrom ?? []).map((entry) => String(entry).trim()).filter(Boolean);

export function removeFrom(file: string, senderId: string): void {
  const content = readJson(file, list);
  const rest = content?.allowFrom.filter((entry) => String(entry).trim() !== senderId);
  if (rest?.length === content?.allowFrom.length) return;
  const mode = statOf(file)!.mode & 0o777;
  if (!(mode & 0o200)) throw new Error(t('{file} is read-only, and is left as it is.', { file }));
  writeAtomic(file, `${JSON.stringify({ ...content, allowFrom: rest }, null, 2)}\n`, mode);
}

/** A channel's name may have dashes too, so the config's and those with a file of requests are tried first. */
function ownerOf(stem: string, channels: string[]): { channel: string; accountId: string } {
  const [channel = stem.split('-')[0]!] = channels
    .filter((known) => `${stem}-`.startsWith(`${known}-`))
    .toSorted((a, b) => b.length - a.length);
  return { channel, accountId: stem.slice(channel.length + 1) || 'default' };
}

export const senderFilesIn = (folder: string): string[] =>
  listFolder(folder).filter((name) => name.endsWith('-allowFrom.json') && !name.startsWith(`${WECHAT}-`));

/** The default account has two files, one of them from before there were accounts. */
export function sendersInFiles(folder: string, config: Json): Approved[] {
  const channels = [
    ...entriesOf(get(config, 'channels')).map(([name]) => name),
    ...listFolder(folder).flatMap((name) => /^(.+)-pairing\.json$/.exec(name)?.[1] ?? []),
  ];
  const files = senderFilesIn(folder).map((name) => ({
    file: join(folder, name),
    ...ownerOf(name.replace(/-allowFrom\.json$/, ''), channels),
  }));
  return files.flatMap(({ file, channel, accountId }) => {
    const seenBy = statOf(file)?.mtimeMs;
    return sendersIn(file).map((senderId) => ({
      channel,
      accountId,
      senderId,
      seenBy,
      async remove() {
        for (const other of files)
          if (other.channel === channel && other.accountId === accountId) removeFrom(other.file, senderId);
      },
    }));
  });
}
