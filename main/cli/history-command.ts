// `clawtray history`: what became of past requests.
import { t } from '../../common/i18n.ts';
import { visible, visibleLines } from '../../common/text.ts';
import { isoTime, localTime } from '../../common/time.ts';
import { endingLabel, originLabel, reviewerLabel } from '../../common/wording/decisions.ts';
import type { Decision } from '../features/inbox/history.ts';
import { json, type CliCommand } from './command.ts';
import { indented, printList } from './output.ts';

const asJson = ({
  at,
  kind,
  title,
  detail,
  outcome,
  origin,
  reviewer,
  resolution,
  reason,
}: Decision): object => ({
  at: isoTime(at),
  kind,
  title,
  detail: detail ?? null,
  outcome,
  origin: origin ?? null,
  reviewer: reviewer ?? null,
  resolution: resolution ?? null,
  reason: reason ?? null,
});

/** The text comes from a file that any of the person's programs could have written. */
function asLines(decision: Decision): string[] {
  const { at, title, detail, origin, reviewer, reason } = decision;
  const fate = [
    endingLabel(decision),
    origin && originLabel(origin),
    reviewer && reviewerLabel(visible(reviewer)),
  ]
    .filter(Boolean)
    .join(', ');
  const notes = [detail, reason].flatMap((note) => (note ? visibleLines(note).split('\n') : []));
  return [`${localTime(at)}  ${fate}: ${visible(title)}`, ...indented(notes)];
}

export const historyCommand: CliCommand = {
  about: () => t('List past requests and how each ended, newest first'),
  examples: ['history'],
  flags: { json },
  async run({ call, flags }) {
    const { decisions, problem } = await call('readHistory', {});
    const format = { asJson, asLines, whenEmpty: t('The history is empty.') };
    return printList(decisions, problem ? [problem] : [], format, flags);
  },
};
