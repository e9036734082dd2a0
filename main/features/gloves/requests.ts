// gloves' access requests, as requests for the inbox.
import { join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import {
  reviewFor,
  widthOf,
  type Fact,
  type Request,
  type RequestView,
  type Review,
} from '../../../common/request.ts';
import { clip, nameOf, visible, visibleLines } from '../../../common/text.ts';
import type { WithCli } from './cli.ts';
import { NO_POLICY, allows, forbidden, reviewerOf, type Policy } from './policy.ts';
import {
  expiryOf,
  isPending,
  keyOf,
  readRecords,
  refuseUnlessWaiting,
  unknownFields,
  withId,
  type AccessRecord,
} from './request-file.ts';
import { wholeName } from './store.ts';

/** The secret's name is in the title, which a notification cuts sooner than its body. */
const FITS_TITLE = 70;
const MOST_UNKNOWN = 20;

export const pendingFile = (root: string): string => join(root, 'pending.json');

export type Wording = Pick<RequestView, 'title' | 'quote' | 'review'> & {
  /** The effect, unless it is given. */
  detail?: string;
  /** The secret that it is about, if any. */
  subject?: Fact;
  effect: string;
};

export interface RequestSource {
  file: string;
  policy: Policy;
  withCli: WithCli;
  word(record: AccessRecord): Wording;
  /** Has gloves record a decision, which `decideIn` does in a root that holds the request. */
  apply(record: AccessRecord, decideIn: (root: string) => Promise<void>): Promise<void>;
}

/** gloves keeps it from 0.5.1. */
function reviewerIn({ status, approved_by, denied_by }: AccessRecord): string | undefined {
  const name = status === 'fulfilled' ? approved_by : denied_by;
  return name ? nameOf(name) : undefined;
}

function reviewsIn(file: string): Map<string, Review> {
  const reviews = new Map<string, Review>();
  for (const record of readRecords(file)) {
    const reviewer = reviewerIn(record);
    if (record.status === 'fulfilled')
      reviews.set(record.id, { reviewer, detail: t('Approved outside Clawtray.') });
    if (record.status === 'denied')
      reviews.set(record.id, { reviewer, detail: t('Denied outside Clawtray.') });
  }
  return reviews;
}

export function requestsIn({ file, policy, withCli, word, apply }: RequestSource): Request[] {
  // Those that go at once share one reading; the rest are listed anew by then.
  let reviews: Map<string, Review> | undefined;
  return readRecords(file)
    .filter(isPending)
    .map((record) => {
      const { subject, effect, review, ...wording } = word(record);
      const unknown = unknownFields(record)
        .slice(0, MOST_UNKNOWN)
        .map(([name, value]): Fact => [nameOf(name), visible(clip(JSON.stringify(value), 500))]);
      const reviewer = reviewerOf(policy);
      return {
        ...wording,
        detail: wording.detail ?? effect,
        kind: 'secret',
        key: keyOf(record),
        facts: [
          ...(subject ? [subject] : []),
          [t('Asked by'), t('{who} (self-reported)', { who: wholeName(record.requested_by) })],
          [t('Effect'), effect],
          ...unknown,
        ],
        expiresAt: expiryOf(record),
        review: reviewFor(
          review,
          !allows(policy, reviewer, 'approve', record.secret_name) && forbidden(reviewer, 'approve'),
          widthOf(wording.title) > FITS_TITLE &&
            t('This request is too long to show in full on a notification.'),
          unknown.length > 0 &&
            t('This request has fields that Clawtray does not recognise: {names}.', {
              names: unknown.map(([name]) => name).join(', '),
            }),
        ),
        answeredElsewhere: () => (reviews ??= reviewsIn(file)).get(record.id),
        decide: ({ verdict }) =>
          withCli(async (cli) => {
            refuseUnlessWaiting(readRecords(file), record);
            const options = { agent: reviewerOf(cli.policy), operation: verdict };
            await apply(record, (root) => cli.gloves([verdict, '--', record.id], { ...options, root }));
            const after = withId(readRecords(file), record);
            if (after?.status === (verdict === 'approve' ? 'fulfilled' : 'denied'))
              return { reviewer: reviewerIn(after) };
            throw new Error(
              t(
                'The decision was not saved, because another program changed gloves’ files at the same moment. Try again.',
              ),
            );
          }),
      };
    });
}

export function listAccessRequests(root: string, withCli: WithCli, policy = NO_POLICY): Request[] {
  return requestsIn({
    file: pendingFile(root),
    policy,
    withCli,
    apply: (_record, decideIn) => decideIn(root),
    word({ requested_by, secret_name, reason }) {
      const secret = wholeName(secret_name);
      return {
        title: t('{who} asks for the secret {secret}', { who: nameOf(requested_by), secret }),
        detail: t('Reason given: {reason}', { reason: clip(visible(reason), 300) }),
        quote: visibleLines(clip(reason, 4000)),
        subject: [t('Secret'), secret],
        effect: t('gloves records your decision, but its own rules decide who gets access.'),
      };
    },
  });
}
