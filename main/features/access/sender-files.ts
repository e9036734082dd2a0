// The `*-allowFrom.json` files in which WeChat's plugin keeps approved senders.
import { z } from 'zod';
import { codeOf, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { MB, readBounded, statOf, writeAtomic } from '../../base/files.ts';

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
          ? t('a format that Clawtray does not recognise')
          : messageOf(error);
    throw new Error(t('{file} cannot be read ({cause}). Fix or remove it.', { file, cause }), {
      cause: error,
    });
  }
}

export const sendersIn = (file: string): string[] =>
  (readJson(file, list)?.allowFrom ?? []).map((entry) => String(entry).trim()).filter(Boolean);

export function removeFrom(turn: Turn, file: string, senderId: string): void {
  turn.require();
  const content = readJson(file, list);
  const rest = content?.allowFrom.filter((entry) => String(entry).trim() !== senderId);
  if (rest?.length === content?.allowFrom.length) return;
  const mode = statOf(file)!.mode & 0o777;
  if (!(mode & 0o200)) throw new Error(t('{file} is read-only, so it was not changed.', { file }));
  writeAtomic(file, `${JSON.stringify({ ...content, allowFrom: rest }, null, 2)}\n`, mode);
}
