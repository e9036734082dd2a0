// A key or token as people paste it.
import { FieldError } from './errors.ts';
import { t } from './i18n.ts';

/** Drops what a copy from a web page, a chat or a `.env` line brings along. */
export const withoutWrapping = (pasted: string): string =>
  pasted
    .replace(/[\u200b-\u200f\u2060]/g, '')
    .trim()
    .replace(/^(export\s+)?[A-Z][A-Z0-9_]*_(KEY|TOKEN)=|^(Bearer|Bot)\s+/, '')
    .replace(/^(["'`])(.*)\1$/, '$2');

/** A model provider's key. `field` is where it was typed. */
export function keyIn(pasted: string, field: string): string {
  const key = withoutWrapping(pasted);
  if (/^[\x21-\x7e]+$/.test(key)) return key;
  throw new FieldError(
    field,
    t('That does not look like a key: it is empty, or contains spaces or special characters. Copy it again.'),
  );
}
