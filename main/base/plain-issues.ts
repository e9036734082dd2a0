// Importing this has zod word its refusals plainly, in the person's language. A schema's own message comes first.
import { z } from 'zod';
import { t } from '../../common/i18n.ts';
import { nameOf } from '../../common/text.ts';

function expectedType(type: string): string {
  if (type === 'string') return t('This has to be text.');
  if (type === 'number') return t('This has to be a number.');
  if (type === 'int') return t('This has to be a whole number.');
  if (type === 'boolean') return t('This has to be true or false.');
  return type === 'array' ? t('This has to be a list.') : t('This is not in the form that is expected.');
}

function tooSmall({ origin, minimum, inclusive }: z.core.$ZodRawIssue<z.core.$ZodIssueTooSmall>): string {
  const limit = String(minimum);
  if (origin !== 'string' && origin !== 'array')
    return inclusive ? t('Give {limit} or more.', { limit }) : t('Give more than {limit}.', { limit });
  if (minimum === 1) return t('This cannot be empty.');
  return origin === 'string'
    ? t('This is too short. It needs {limit} characters or more.', { limit })
    : t('These are too few. Give {limit} or more.', { limit });
}

function tooBig({ origin, maximum, inclusive }: z.core.$ZodRawIssue<z.core.$ZodIssueTooBig>): string {
  const limit = String(maximum);
  if (origin === 'string') return t('This is too long. The most is {limit} characters.', { limit });
  if (origin === 'array') return t('These are too many. The most is {limit}.', { limit });
  return inclusive ? t('Give {limit} or less.', { limit }) : t('Give less than {limit}.', { limit });
}

function inPlainWords(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return issue.input === undefined ? t('This is missing.') : expectedType(issue.expected);
    case 'too_small':
      return tooSmall(issue);
    case 'too_big':
      return tooBig(issue);
    case 'invalid_value':
      return t('Choose one of these: {values}.', { values: issue.values.join(', ') });
    case 'unrecognized_keys':
      return t('Clawtray does not know {keys}.', { keys: nameOf(issue.keys.join(', ')) });
    case 'invalid_format':
      return issue.format === 'url'
        ? t('Give a whole address, such as https://example.org.')
        : t('This has a character or a form that is not allowed here.');
    default:
      return t('This is not in the form that is expected.');
  }
}

z.config({ customError: inPlainWords });
