// Importing this has zod word its refusals plainly, in the person's language. A schema's own message comes first.
import { z } from 'zod';
import { t } from '../../common/i18n.ts';
import { nameOf } from '../../common/text.ts';

function expectedType(type: string): string {
  if (type === 'string') return t('The value must be text.');
  if (type === 'number') return t('The value must be a number.');
  if (type === 'int') return t('The value must be a whole number.');
  if (type === 'boolean') return t('The value must be true or false.');
  return type === 'array' ? t('The value must be a list.') : t('The value is not in the expected form.');
}

function tooSmall({ origin, minimum, inclusive }: z.core.$ZodRawIssue<z.core.$ZodIssueTooSmall>): string {
  const limit = String(minimum);
  if (origin !== 'string' && origin !== 'array')
    return inclusive ? t('Enter {limit} or more.', { limit }) : t('Enter a number above {limit}.', { limit });
  if (minimum === 1) return t('This cannot be empty.');
  return origin === 'string'
    ? t('The value is too short. It needs at least {limit} characters.', { limit })
    : t('The list needs at least {limit} items.', { limit });
}

function tooBig({ origin, maximum, inclusive }: z.core.$ZodRawIssue<z.core.$ZodIssueTooBig>): string {
  const limit = String(maximum);
  if (origin === 'string') return t('The value is too long. The limit is {limit} characters.', { limit });
  if (origin === 'array') return t('The list is too long. The limit is {limit} items.', { limit });
  return inclusive ? t('Enter {limit} or less.', { limit }) : t('Enter a number below {limit}.', { limit });
}

function inPlainWords(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return issue.input === undefined ? t('A value is required.') : expectedType(issue.expected);
    case 'too_small':
      return tooSmall(issue);
    case 'too_big':
      return tooBig(issue);
    case 'invalid_value':
      return t('Choose one of these: {values}.', { values: issue.values.join(', ') });
    case 'unrecognized_keys':
      return t('Clawtray does not recognise {keys}. Check the spelling.', {
        keys: nameOf(issue.keys.join(', ')),
      });
    case 'invalid_format':
      return issue.format === 'url'
        ? t('Enter a full address, such as https://example.org.')
        : t('The value has a character or format that is not allowed here.');
    default:
      return t('The value is not in the expected form.');
  }
}

z.config({ customError: inPlainWords });
