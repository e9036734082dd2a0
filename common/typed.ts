// Reading what people type and paste.
import { FieldError } from './errors.ts';
import { t } from './i18n.ts';

/** Without the spaces and the quotes that come with copying. */
export const unquoted = (text: string): string =>
  text.trim().replace(/^(?:"(.*)"|'(.*)'|“(.*)”)$/s, '$1$2$3');

/** US dollars, with a decimal point or comma. Null for none. */
export function typedDollars(field: string, typed: string): number | null {
  if (!typed.trim()) return null;
  const text = typed
    .normalize('NFKC')
    .replaceAll('。', '.')
    .replace(/^\s*(?:US\$|USD|\$)|(?:US\$|USD|\$|dollars?|美元)\s*$/gi, '')
    .trim();
  if (/\p{Sc}/u.test(text))
    throw new FieldError(
      field,
      t('Enter one amount in US dollars, the currency that OpenClaw reports costs in.'),
    );
  if (/^[1-9]\d{0,2},\d{3}$/.test(text)) {
    const [whole, fraction] = [text.replace(',', ''), Number(text.replace(',', '.'))];
    throw new FieldError(
      field,
      t('That comma could mean {whole} or {fraction}. Enter the one that you mean.', { whole, fraction }),
    );
  }
  // A mark that parts groups of three is not the decimal one, unless it is a lone point.
  const group = /^[1-9]\d{0,2}([,. ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?$/.exec(text)?.[1];
  const isGrouped = group && !/^\d+\.\d+$/.test(text);
  const plain = (isGrouped ? text.replaceAll(group, '') : text).replace(',', '.');
  const amount = /^-?(\d+\.?\d*|\.\d+)$/.test(plain) ? Number(plain) : NaN;
  if (!Number.isFinite(amount)) throw new FieldError(field, t('Enter an amount such as 5 or 2.50.'));
  if (amount <= 0)
    throw new FieldError(field, t('Enter an amount above 0, or leave the field empty for no limit.'));
  return amount;
}

/** Lines of `NAME=value`, as in a shell or a `.env`. An error names the line and never quotes it. */
export function typedVariables(field: string, text: string): Record<string, string> {
  const found = new Map<string, string>();
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    if (!line.trim()) continue;
    const [, name, value] = /^\s*(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)$/.exec(line) ?? [];
    if (!name)
      throw new FieldError(
        field,
        t('Line {line} of the variables is not in the form NAME=value.', { line: index + 1 }),
      );
    if (found.has(name))
      throw new FieldError(
        field,
        t('Line {line} sets a variable that an earlier line already sets.', { line: index + 1 }),
      );
    found.set(name, unquoted(value!));
  }
  return Object.fromEntries(found);
}

/** The lines that `typedVariables` reads as these. */
export const variableLines = (variables: [name: string, value: string][]): string =>
  variables.map(([name, value]) => `${name}=${unquoted(value) === value ? value : `"${value}"`}`).join('\n');
