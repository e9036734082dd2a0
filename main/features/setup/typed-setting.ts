// Reads a setting's value as a person types it, going by the setting's schema.
import { z } from 'zod';
import { attempt, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { typedDollars, unquoted } from '../../../common/typed.ts';
import { parseJson5 } from '../../base/json5.ts';
import type { Setting } from '../../base/settings-info.ts';

function switchIn(text: string): boolean {
  if (/^(true|on|y(es)?|1|enabled?|是|开启?)$/i.test(text)) return true;
  if (/^(false|off|no?|0|disabled?|否|关闭?)$/i.test(text)) return false;
  throw new Error(t('Give true or false. The words on, off, yes and no work too.'));
}

function numberIn(text: string, { key, kind }: Setting): number | null {
  // It must not clear a limit.
  if (!text)
    throw new Error(
      t('The value is empty. A shell drops $5 unless it is in single quotes, so write just 5.'),
    );
  // The window's advice for zero, to leave the field empty, is refused here.
  if (kind === 'dollars' && /^[^1-9]*0[^1-9]*$|^\D*-\d/.test(text))
    throw new Error(t('Give an amount above 0, or “none” for no limit.'));
  const isPlain = /^-?[\d.]+$/.test(text);
  return kind === 'dollars' && !isPlain ? typedDollars(key, text) : Number(text);
}

function structureIn(text: string, { key }: Setting): unknown {
  if (key === 'remote' && !/^["']?\s*\{/.test(text))
    throw new Error(
      t('Give JSON such as {example}, or “none” for the gateway on this computer.', {
        example: `'{"url": "wss://HOST"}'`,
      }),
    );
  // The parser's own error would quote the text, which may hold a secret.
  const value = attempt(() => parseJson5(text, key));
  if (value === undefined) throw new Error(t('The value is not valid JSON. Put it in single quotes.'));
  return value;
}

function valueIn(text: string, setting: Setting): unknown {
  const { schema, valueSchema } = setting;
  if (valueSchema instanceof z.ZodBoolean) return switchIn(unquoted(text));
  const isNumber = valueSchema instanceof z.ZodNumber;
  if (/^(null|none)$/i.test(text) || (isNumber && /^off$/i.test(text))) {
    const nothing = [null, '', []].find((empty) => schema.safeParse(empty).success);
    if (nothing !== undefined) return nothing;
  }
  if (isNumber) return numberIn(unquoted(text), setting);
  const isText = valueSchema instanceof z.ZodString || valueSchema instanceof z.ZodEnum;
  return isText ? unquoted(text) : structureIn(text, setting);
}

/** The error says what is wrong, and does not repeat the value. */
export function typedSetting(setting: Setting, typed: string): unknown {
  const { data, error } = setting.schema.safeParse(valueIn(typed.trim(), setting));
  if (error) throw new Error(messageOf(error));
  return data;
}
