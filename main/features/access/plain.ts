// Commands, prompts and names that somebody else wrote, made safe to show.
import { MASK } from '../../../common/redact.ts';
import { safeLine } from '../../../common/text.ts';

export type Plain = (text: string, length: number) => string;

/** More than any credential is long, so that one is masked before it could be cut. */
const MARGIN = 4000;
/** Only in a command line is the word after such a flag surely its value. */
const AFTER_FLAG = /(--[\w-]{0,30}(?:password|passwd|token|secret|api-?key) {1,3}["']?)[^\s"'-][^\s"']*/gi;

export const plainWith =
  (redact: (text: string) => string): Plain =>
  (text, length) =>
    safeLine(text.slice(0, length + MARGIN).replace(AFTER_FLAG, `$1${MASK}`), redact, length);
