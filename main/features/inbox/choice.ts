// Which choices a request takes from where, and how one is recorded.
import { answersInWords } from '../../../common/answers.ts';
import type { Origin } from '../../../common/commands.ts';
import { t } from '../../../common/i18n.ts';
import type { Choice, RequestView } from '../../../common/request.ts';
import { clip } from '../../../common/text.ts';
import type { Decision } from './history.ts';

const LONGEST_DETAIL = 300;
const EXTRAS = ['owner', 'always', 'separate'] as const;

export function checkChoice(
  { questions, review, offers }: RequestView,
  choice: Choice,
  origin: Origin,
): void {
  if (choice.verdict === 'approve' && questions)
    throw new Error(
      t('That is a question. Answer it with “clawtray answer”, or skip it with “clawtray deny”.'),
    );
  if (choice.verdict === 'answer' && !questions)
    throw new Error(t('That is not a question. Use “clawtray approve” or “clawtray deny”.'));
  if (choice.verdict !== 'deny' && review && (origin === 'notification' || origin === 'menu'))
    throw new Error(t('Open this request to approve it. {reason}', { reason: review }));
  if (EXTRAS.some((extra) => choice[extra] && !(origin === 'window' && offers?.[extra])))
    throw new Error(t('That option is not available for this request here.'));
}

function outcomeOf({ questions }: RequestView, { verdict, always, owner }: Choice): Decision['outcome'] {
  if (verdict === 'answer') return 'answered';
  if (verdict === 'deny') return questions ? 'skipped' : 'denied';
  return always ? 'always' : owner ? 'owner' : 'approved';
}

/** What History says was asked. */
export const detailOf = ({ effect, quote, detail }: RequestView): string =>
  clip(quote ? [effect, quote].filter(Boolean).join('\n') : detail, LONGEST_DETAIL);

export function decisionOf(
  view: RequestView,
  choice: Choice,
  origin: Origin,
  redact: (text: string) => string,
): Decision {
  const { kind, title, questions } = view;
  let detail = detailOf(view);
  // People paste keys into ordinary answers too.
  if (questions && choice.answers) detail = redact(answersInWords(questions, choice.answers));
  if (choice.separate && choice.verdict === 'approve')
    detail += `\n${t('Each sender now has a separate conversation instead.')}`;
  return {
    at: Date.now(),
    kind,
    title,
    detail: clip(detail, LONGEST_DETAIL),
    outcome: outcomeOf(view, choice),
    origin,
  };
}
