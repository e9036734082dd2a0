// The inputs for one of an agent's questions.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { Answer, Question } from '../../../common/request.ts';
import { Field, Options } from '../../parts/controls.tsx';

interface Props {
  question: Question;
  answer: Answer;
  set(answer: Answer): void;
}

export const isAnswered = ({ picks, text }: Answer): boolean => Boolean(picks?.length || text?.trim());

export function QuestionFields({ question, answer, set }: Props): VNode {
  const { header, text, options, multiSelect, freeText, secret, hosts } = question;
  const { picks = [] } = answer;
  const choices = options.map(({ label, description }) => ({ label, hint: description }));
  const pick = (next: number[]): void =>
    set(multiSelect ? { ...answer, picks: next.toSorted() } : { picks: next });
  const ownWords = options.length ? t('Other') : t('Your answer');
  return (
    <fieldset class="stack">
      <legend>
        {header && <small>{header}</small>}
        {text.replaceAll('⏎', '\n')}
      </legend>
      <Options options={choices} picked={picks} set={pick} several={multiSelect} />
      {freeText && (
        <label class="field">
          <span>{secret ? t('Secret') : ownWords}</span>
          <input
            {...(secret ? { type: 'password' } : { type: 'text' })}
            autocomplete="off"
            value={answer.text ?? ''}
            onInput={(event) =>
              set({ ...answer, picks: multiSelect ? picks : [], text: event.currentTarget.value })
            }
          />
          {secret && (
            <small>
              {t(
                'The secret is sent to the gateway. The agent does not see it, and Clawtray does not save it. For a secret with several lines, use “clawtray answer”.',
              )}
            </small>
          )}
        </label>
      )}
      {hosts && (
        <Field
          label={t('Hosts that can receive the secret')}
          name="hosts"
          value={(answer.hosts ?? hosts).join(', ')}
          hint={t('Keep only the hosts that you trust with it.')}
          changed={(typed) => set({ ...answer, hosts: [...new Set(typed.split(/[\s,]+/).filter(Boolean))] })}
        />
      )}
    </fieldset>
  );
}
