import { lineCount } from '../../common/line-count.ts';
import type { Toast } from './types.ts';

/** The body and buttons for a notification that shows only so many lines. What may be cut grants nothing. */
export function fitted(
  { body, hint, buttons }: Toast,
  lines: number,
  lineEm?: number,
): Pick<Toast, 'body' | 'buttons'> {
  if (lineCount(body, lineEm) <= lines) return { body, buttons };
  return {
    body: hint && !body.includes(hint) ? `${hint}\n${body}` : body,
    buttons: buttons.filter(({ grants }) => !grants),
  };
}
