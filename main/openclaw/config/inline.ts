// OpenClaw refuses a write that would span included files. This makes a config that it does write.
import { messageOf } from '../../../common/errors.ts';
import { keysOf, valueAt, type Tree } from '../../base/json.ts';
import { parseJson5 } from '../../base/json5.ts';
import { configOf, type Config } from './read.ts';

/** What OpenClaw writes as it connects a provider. */
const SECTIONS = ['agents', 'auth', 'meta', 'models', 'plugins', 'secrets', 'wizard'];

export const isIncludeRefusal = (error: unknown): boolean => /\$include\b/.test(messageOf(error));

/** The same settings, with those sections written out in the main file. That is as private as any file was. */
export function inlined({ path, files, value }: Config): Config {
  const main = parseJson5(files.get(path)!.bytes.toString(), path) as Tree;
  const entries = keysOf(value).map((key) => [
    key,
    valueAt(main.$include || SECTIONS.includes(key) ? value : main, [key]),
  ]);
  const bytes = Buffer.from(`${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`);
  const mode = [...files.values()].reduce((all, file) => all & (file!.mode | 0o600), 0o777);
  return configOf(path, new Map(files).set(path, { bytes, mode }));
}

/** Whether `now` lacks an included file that inlining `original` takes away. */
export function isInlined(now: Config, original: Config): boolean {
  const kept = inlined(original).files;
  const gone = [...original.files.keys()].filter((file) => !kept.has(file));
  return gone.length > 0 && gone.every((file) => !now.files.has(file));
}
