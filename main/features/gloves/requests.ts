// gloves' access requests, as requests for the inbox.
import { join } from 'node:path';
import { z } from 'zod';
import { codeOf, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { widthOf, type Request } from '../../../common/request.ts';
import { clip, nameOf, visible, visibleLines } from '../../../common/text.ts';
import { MB, readBounded } from '../../base/files.ts';

const records = z.array(
  z.object({
    id: z.string(),
    secret_name: z.string(),
    requested_by: z.string(),
    reason: z.string(),
    expires_at: z.string().nullish(),
    status: z.string(),
  }),
);
type AccessRecord = z.output<typeof records>[number];

/** The secret's name is in the title, which a notification cuts sooner than its body. */
const FITS_TITLE = 70;

export const pendingFile = (root: string): string => join(root, 'pending.json');

/** Read directly, since every `gloves list` adds a line to the audit log. */
function readRecords(root: string): AccessRecord[] {
  const file = pendingFile(root);
  try {
    return records.parse(JSON.parse(readBounded(file, 32 * MB).toString()));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    const cause = error instanceof SyntaxError ? t('not valid JSON') : messageOf(error);
    throw new Error(t('gloves’ requests in {file} cannot be read: {cause}', { file, cause }), {
      cause: error,
    });
  }
}

const expiryOf = (record: AccessRecord): number | null => Date.parse(record.expires_at ?? '') || null;
/** gloves marks a request expired only when it next loads the file. */
const isPending = (record: AccessRecord): boolean =>
  record.status === 'pending' && (expiryOf(record) ?? Infinity) > Date.now();

/** Runs the gloves CLI for a caller that has the only turn: gloves locks nothing. */
export type WithCli = (
  task: (gloves: (...args: string[]) => Promise<string>) => Promise<void>,
) => Promise<void>;

export function listAccessRequests(root: string, withCli: WithCli): Request[] {
  return readRecords(root)
    .filter(isPending)
    .map((record) => {
      const [who, secret] = [nameOf(record.requested_by), clip(visible(record.secret_name), 130)];
      const title = t('{who} asks for the secret {secret}', { who, secret });
      const current = (): AccessRecord | undefined => readRecords(root).find(({ id }) => id === record.id);
      return {
        kind: 'secret',
        key: [record.id, record.secret_name, record.requested_by],
        title,
        detail: t('Reason given: {reason}', { reason: clip(visible(record.reason), 300) }),
        quote: visibleLines(clip(record.reason, 4000)),
        facts: [
          [t('Secret'), secret],
          [t('Asked by'), t('{who} (self-reported)', { who })],
          [t('Effect'), t('gloves records your decision; its own rules govern access.')],
        ],
        expiresAt: expiryOf(record),
        review:
          widthOf(title) > FITS_TITLE ? t('It is too long to show in full on a notification.') : undefined,
        // Only ever through the CLI: the daemon skips the ACLs, so a refusal must not be retried there.
        decide: ({ verdict }) =>
          withCli(async (gloves) => {
            // Up to 0.5.0 gloves overwrites an earlier decision without a word.
            const before = current();
            if (!before || !isPending(before) || before.secret_name !== record.secret_name) {
              throw new Error(
                t('That request is no longer waiting: it was answered, replaced or has expired.'),
              );
            }
            await gloves(verdict, '--', record.id);
            if (current()?.status === (verdict === 'approve' ? 'fulfilled' : 'denied')) return;
            throw new Error(
              t('gloves did not keep the decision; another program wrote at the same moment. Try again.'),
            );
          }),
      };
    });
}
