// Versioned JSON files that survive damage, deletion, a full disk and a newer release.
import { copyFileSync, existsSync, lstatSync, rmSync } from 'node:fs';
import type { z } from 'zod';
import { attempt, codeOf, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable, sameData, type Watched } from '../../common/observable.ts';
import type { Warn } from './alerts.ts';
import { MB, readBounded, writeAtomic } from './files.ts';

export const RETRY_MS = 5000;

/** With neither a value nor a problem, there is no such file. */
export interface Found<T> {
  text?: string;
  value?: T;
  problem?: string;
  isNewer?: boolean;
}

export function readStored<T>(
  file: string,
  version: number,
  schema: z.ZodType<T>,
  parse: (text: string) => unknown = JSON.parse,
): Found<T> {
  try {
    // TextDecoder drops the byte-order mark that Notepad adds.
    const text = new TextDecoder().decode(readBounded(file, 32 * MB));
    const raw = parse(text) as { version: number } | null;
    if (!(raw && raw.version > version)) return { text, value: schema.parse(raw) };
    const problem = t('{file} was written by a newer Clawtray, so it was left unchanged. Update Clawtray.', {
      file,
    });
    return { problem, isNewer: true };
  } catch (error) {
    // A link that leads nowhere is not the same as no file.
    if (codeOf(error) === 'ENOENT' && !attempt(() => lstatSync(file))) return {};
    // The parser's message quotes the file, which may hold anything.
    const cause = error instanceof SyntaxError ? t('not valid JSON') : messageOf(error);
    return { problem: t('{file} cannot be read ({cause}).', { file, cause }) };
  }
}

/** The second copy of each file, which stands in for one that is damaged or gone. */
export const copyOf = (file: string): string => `${file}.bak`;

/** Writes both copies. What was `found` there and could not be read is kept beside them. */
export function writeStored(file: string, text: string, copy: string, found: Found<unknown> = {}): void {
  if (found.isNewer) throw new Error(found.problem);
  try {
    if (found.problem && existsSync(file)) copyFileSync(file, `${file}.damaged-${Date.now()}`);
    writeAtomic(file, text);
  } catch (error) {
    const cause = codeOf(error) === 'ENOSPC' ? t('the disk is full') : (codeOf(error) ?? messageOf(error));
    throw new Error(t('{file} could not be saved: {cause}.', { file, cause }), { cause: error });
  }
  writeCopy(file, copy);
}

export function writeCopy(file: string, text: string): void {
  try {
    writeAtomic(copyOf(file), text);
  } catch {
    // One that is out of date must not stand in for it.
    attempt(() => rmSync(copyOf(file)));
  }
}

export const copyWasUsed = (file: string): string =>
  t(
    '{file} was damaged or missing, so Clawtray is using its backup copy. To start over, delete both it and {copy}.',
    {
      file,
      copy: copyOf(file),
    },
  );

export interface Stored<T> {
  /** The content at launch; nothing if there has never been any, or it is lost. */
  initial: T | undefined;
  /** Why it is lost, as it was reported. Whatever the file protects has to stay protected. */
  problem: string | undefined;
  save(value: T): void;
  /** For what must go on whatever the disk does: a failure is reported, and tried again until it works. */
  saveEventually(value: T): void;
  remove(): void;
}

/** One of Clawtray's own JSON files, `{version, ...fields}`. One from a newer release is never overwritten. */
export function stored<T extends object>(
  file: string,
  version: number,
  schema: z.ZodType<T>,
  warn: Warn,
): Stored<T> {
  let found = readStored(file, version, schema);
  const copy = found.isNewer ? {} : readStored(copyOf(file), version, schema);
  const initial = found.value ?? copy.value;
  const problem = initial ? undefined : (found.problem ?? copy.problem);

  function save(value: T): void {
    const text = `${JSON.stringify({ version, ...value }, null, 1)}\n`;
    writeStored(file, text, text, found);
    found = {};
  }

  let retry: ReturnType<typeof setTimeout> | undefined;
  function saveEventually(value: T): void {
    clearTimeout(retry);
    try {
      save(value);
    } catch (error) {
      warn(messageOf(error));
      if (!found.isNewer) retry = setTimeout(saveEventually, RETRY_MS, value).unref();
    }
  }

  if (problem) warn(problem, { unreadable: true });
  else if (found.text && found.text !== copy.text) writeCopy(file, found.text);
  else if (initial && !found.value) {
    warn(copyWasUsed(file));
    saveEventually(initial);
  }
  const remove = (): void => [copyOf(file), file].forEach((path) => rmSync(path, { force: true }));
  return { initial, problem, save, saveEventually, remove };
}

export interface StoredValue<T> extends Watched<T> {
  problem: string | undefined;
  /** Throws, and changes nothing, if it cannot be saved, or would replace a file that could not be read. */
  update(fields: Partial<T>): void;
  /** Takes effect whatever the disk does. */
  updateEventually(fields: Partial<T>): void;
}

/** A file of version 1, with what it holds now. */
export function storedValue<T extends object>(
  path: string,
  schema: z.ZodType<T>,
  empty: NoInfer<T>,
  warn: Warn,
): StoredValue<T> {
  const file = stored(path, 1, schema, warn);
  const { get, set, watch } = observable(file.initial ?? empty);
  const updateBy = (save: (value: T) => void) => (fields: Partial<T>) => {
    const next = { ...get(), ...fields };
    save(next);
    set(next);
  };
  return {
    get,
    watch,
    problem: file.problem,
    update: updateBy((next) => {
      if (file.problem) throw new Error(file.problem);
      file.save(next);
    }),
    updateEventually: updateBy(
      (next) => (file.problem || !sameData(next, get())) && file.saveEventually(next),
    ),
  };
}
