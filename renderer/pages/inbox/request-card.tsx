import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import type { Answer } from '../../../common/request.ts';
import type { Item } from '../../../main/features/inbox/inbox.ts';
import { call } from '../../bridge.ts';
import { Toggle } from '../../parts/controls.tsx';
import { draftOf, keepDraft } from '../../parts/drafts.ts';
import { useTask } from '../../parts/hooks.ts';
import { Icon } from '../../parts/icons.tsx';
import { Banner, Facts, Failure } from '../../parts/layout.tsx';
import { useSteady } from '../../parts/steady.ts';
import { relative, useNow } from '../../parts/time.ts';
import { QuestionFields, isAnswered } from './question-fields.tsx';

interface Props {
  item: Item;
  resetDeps: unknown[];
  /** Setup has asked the person to write, so approving says that this sender is they, and makes them owner. */
  isExpected?: boolean;
}

export function RequestCard({ item, resetDeps, isExpected = false }: Props): VNode {
  const { id, kind, title, effect, quote, facts, questions, review, offers, expiresAt, deciding } = item;
  const [owner, setOwner] = useState(isExpected);
  const [separate, setSeparate] = useState(false);
  const draft = `answer ${id}`;
  const [answers, setAnswers] = useState<Answer[]>(draftOf(draft) ?? questions?.map(() => ({})) ?? []);
  function setAnswer(index: number, answer: Answer): void {
    const next = answers.with(index, answer);
    setAnswers(next);
    keepDraft(
      draft,
      next.map((each, at) => (questions![at]!.secret ? { ...each, text: undefined } : each)),
    );
  }
  const buttons = useRef<HTMLDivElement>(null);
  const steady = useSteady(buttons, resetDeps);
  const task = useTask(title);
  const now = useNow();
  const locked = deciding || !steady;
  const decision = (label: string, verdict: 'approve' | 'deny', extra = {}, primary = false): VNode => (
    <button
      type="button"
      class={primary ? 'primary' : ''}
      disabled={locked}
      onClick={() => task.start(() => call('decide', { id, verdict, ...extra }))}
    >
      {label}
    </button>
  );
  function submit(event: Event): void {
    event.preventDefault();
    if (questions) void task.start(() => call('answer', { id, answers }).then(() => keepDraft(draft)));
  }
  const error = item.error ?? task.error;
  return (
    <article class="card stack request" id={id} tabIndex={-1} aria-label={title}>
      <header class="actions">
        <Icon name={kind} />
        <h2 class="grow">{title}</h2>
        {expiresAt && <small>{t('Expires {when}', { when: relative(expiresAt, now) })}</small>}
      </header>
      <form class="stack" onSubmit={submit}>
        {effect && (
          <p class="effect">
            {separate
              ? t('They would get their own conversation, and could use the assistant’s tools.')
              : effect}
          </p>
        )}
        {quote && <pre class={kind === 'exec' ? 'quote' : ''}>{quote}</pre>}
        {questions?.map((question, index) => (
          <QuestionFields
            key={index}
            question={question}
            answer={answers[index]!}
            set={(answer) => setAnswer(index, answer)}
          />
        ))}
        <Facts facts={facts} />
        {review && !questions && <Banner tone="warning" text={review} />}
        {offers?.separate && (
          <Toggle
            label={t('Give each sender a separate conversation')}
            hint={t(
              'Otherwise everyone who messages the assistant shares one conversation, and can ask what the others said. Your own chats will start afresh too. This does not limit which tools anyone can use.',
            )}
            on={separate}
            set={setSeparate}
          />
        )}
        {offers?.owner && (
          <Toggle
            label={t('Also make them a command owner')}
            hint={t('An owner can change settings and approve commands from chat.')}
            on={owner}
            set={setOwner}
          />
        )}
        <Failure text={error && t('Failed: {reason}', { reason: error })} />
        <div class="actions end" ref={buttons} data-settling={steady ? undefined : true}>
          {decision(questions ? t('Skip') : t('Deny'), 'deny')}
          {offers?.always && decision(t('Always allow'), 'approve', { always: true })}
          {questions ? (
            <button
              class="primary"
              disabled={
                locked || !answers.every((answer, at) => questions[at]!.optional || isAnswered(answer))
              }
            >
              {t('Answer')}
            </button>
          ) : (
            offers?.once !== false &&
            decision(
              isExpected ? t('This is me') : t('Approve'),
              'approve',
              { owner: owner && offers?.owner, separate: separate && offers?.separate },
              true,
            )
          )}
        </div>
      </form>
    </article>
  );
}
