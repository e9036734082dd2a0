// Versioned JSON files that survive damage, a full disk and a newer release.
import { copyFileSync } from 'node:fs';
import type { z } from 'zod';
import { codeOf, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import type { Warn } from './alerts.ts';
import { MB, readBounded, writeAtomic } from './files.ts';

export const RETRY_MS = 5000;

export interface Stored<T> {
  /** The content at launch; nothing if the file is absent or unusable. */
  initial: T | undefined;
  /** Why it could not be used, as it was reported. */
  problem: string | undefined;
  save(value: T): void;
  /** For what must go on whatever the disk does: a failure is reported, and tried again until it works. */
  saveEventually(value: T): void;
}

/**
 * One of Clawtray's own JSON files, `{version, ...fields}`. A damaged file is copied aside before
 * the first save, and one from a newer release is never overwritten.
 */
export function stored<T extends object>(
  file: string,
  version: number,
  schema: z.ZodType<T>,
  warn: Warn,
): Stored<T> {
  let initial: T | undefined;
  let damaged = false;
  let newer: string | undefined;
  let problem: string | undefined;
  try {
    // TextDecoder drops the byte-order mark that Notepad adds.
    const raw = JSON.parse(new TextDecoder().decode(readBounded(file, 32 * MB)));
    if (raw?.version > version) {
      newer = t('{file} is from a newer Clawtray and is left as it is. Update Clawtray.', { file });
      problem = newer;
    } else initial = schema.parse(raw);
  } catch (error) {
    damaged = codeOf(error) !== 'ENOENT';
    // The parser's message quotes the file, which may hold anything.
    const cause = error instanceof SyntaxError ? t('not valid JSON') : messageOf(error);
    if (damaged)
      problem = t('{file} cannot be read ({cause}). Clawtray goes on without it and keeps a copy.', {
        file,
        cause,
      });
  }
  if (problem) warn(problem, { unreadable: true });

  function save(value: T): void {
    if (newer) throw new Error(newer);
    try {
      if (damaged) copyFileSync(file, `${file}.damaged-${Date.now()}`);
      damaged = false;
      writeAtomic(file, `${JSON.stringify({ version, ...value }, null, 1)}\n`);
    } catch (error) {
      const cause = codeOf(error) === 'ENOSPC' ? t('the disk is full') : (codeOf(error) ?? messageOf(error));
      throw new Error(t('{file} could not be saved: {cause}.', { file, cause }), { cause: error });
    }
  }

  let retry: ReturnType<typeof setTimeout> | undefined;
  function saveEventually(value: T): void {
    clearTimeout(retry);
    try {
      save(value);
    } catch (error) {
      warn(messageOf(error));
      if (!newer) retry = setTimeout(saveEventually, RETRY_MS, value).unref();
    }
  }

  return { initial, problem, save, saveEventually };
}
