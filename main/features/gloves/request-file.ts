// A file of gloves' requests. Its command and its MCP server each keep one, in the same format.
import { z } from 'zod';
import { codeOf, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { MB, readBounded } from '../../base/files.ts';

const optional = z.string().nullish();
const record = z.looseObject({
  id: z.string(),
  secret_name: z.string(),
  requested_by: z.string(),
  reason: z.string(),
  expires_at: optional,
  status: z.string(),
  approved_by: optional,
  denied_by: optional,
});
export type AccessRecord = z.output<typeof record>;

/** They say nothing of what is granted. gloves checks the signature when it is given a decision. */
const IRRELEVANT = ['requested_at', 'signature', 'verifying_key', 'pending', 'approved_at', 'denied_at'];

export const unknownFields = (found: AccessRecord): [name: string, value: unknown][] =>
  Object.entries(found).filter(
    ([name, value]) => value !== null && !Object.hasOwn(record.shape, name) && !IRRELEVANT.includes(name),
  );

/** Read directly, since every `gloves list` adds a line to the audit log. */
export function readRecords(file: string): AccessRecord[] {
  try {
    return z.array(record).parse(JSON.parse(readBounded(file, 32 * MB).toString()));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    const cause = error instanceof SyntaxError ? t('not valid JSON') : messageOf(error);
    throw new Error(t('gloves’ requests in {file} cannot be read: {cause}', { file, cause }), {
      cause: error,
    });
  }
}

export const expiryOf = (found: AccessRecord): number | null => Date.parse(found.expires_at ?? '') || null;

/** gloves marks a request expired only when it next loads the file. */
export const isPending = (found: AccessRecord): boolean =>
  found.status === 'pending' && (expiryOf(found) ?? Infinity) > Date.now();

/** Everything that approving it grants. */
export const keyOf = (found: AccessRecord): unknown[] => [
  found.id,
  found.secret_name,
  found.requested_by,
  found.reason,
  ...unknownFields(found),
];

/** gloves decides the first record with an id, whatever the later ones say. */
export const withId = (records: AccessRecord[], { id }: AccessRecord): AccessRecord | undefined =>
  records.find((found) => found.id === id);

/** Up to 0.5.0 gloves overwrites an earlier decision without a word. */
export function refuseUnlessWaiting(records: AccessRecord[], shown: AccessRecord): void {
  const now = withId(records, shown);
  if (now && isPending(now) && JSON.stringify(keyOf(now)) === JSON.stringify(keyOf(shown))) return;
  throw new Error(t('That request is no longer waiting. It was answered or replaced, or it expired.'));
}
