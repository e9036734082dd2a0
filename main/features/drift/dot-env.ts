// Changes to `.env`, by name. Its values are neither shown nor stored, so only an addition can be taken back.
import { isDeepStrictEqual } from 'node:util';
import { t } from '../../../common/i18n.ts';
import { readText, statOf } from '../../base/files.ts';
import type { Tree } from '../../base/json.ts';
import type { Config } from '../../openclaw/config/read.ts';
import { parseDotEnv } from '../../openclaw/config/variables.ts';
import { diff, type Difference } from './diff.ts';

/** The first key of a variable's path. */
const DOT_ENV = '@env';

export const variableDifferences = (accepted: Tree, current: Tree): Difference[] =>
  diff(accepted, current, [DOT_ENV]).map((difference) => ({ ...difference, inDotEnv: true }));

export const isOfDotEnv = ({ inDotEnv }: Difference): boolean => inDotEnv === true;
export const canRevert = (difference: Difference): boolean =>
  !isOfDotEnv(difference) || difference.before === undefined;

const MOST_LINES_OF_A_VALUE = 200;

/** The text with that variable's lines made comments, checked to mean that and nothing more. */
function commentedOut(text: string, name: string): string | undefined {
  const { [name]: _value, ...others } = parseDotEnv(text);
  const lines = text.split('\n');
  const begins = new RegExp(`^\\s*(export\\s+)?${name}\\s*[=:]`);
  for (let length = 1; length <= Math.min(lines.length, MOST_LINES_OF_A_VALUE); length++) {
    let left = 0;
    const next = lines
      .map((line) => ((left = begins.test(line) ? length : left - 1) > 0 ? `# ${line}` : line))
      .join('\n');
    if (isDeepStrictEqual(parseDotEnv(next), others)) return next;
  }
  return undefined;
}

/** The files that change when these variables go. Their lines stay as comments, so that no key is lost. */
export function withoutVariables(envFiles: string[], names: string[]): Config['files'] {
  const files: Config['files'] = new Map();
  for (const file of envFiles) {
    const original = readText(file) ?? '';
    const present = parseDotEnv(original);
    const text = names
      .filter((name) => Object.hasOwn(present, name))
      .reduce<string | undefined>((now, name) => now && commentedOut(now, name), original);
    if (text === original) continue;
    if (text === undefined || original.includes('\ufffd'))
      throw new Error(
        t('{file} cannot be changed safely, so nothing was reverted. Edit it by hand.', { file }),
      );
    files.set(file, { bytes: Buffer.from(text), mode: statOf(file)!.mode & 0o777 });
  }
  return files;
}
