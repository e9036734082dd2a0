// The inputs for one of an agent's questions.
import type { VNode } from 'preact';
import { useId } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import type { Answer, Question } from '../../../common/request.ts';
import { Field } from '../../parts/controls.tsx';

interface Props {
  question: Question;
  answer: Answer;
  set(answer: Answer): void;
}

export const isAnswered = ({ picks, text }: Answer): boolean => Boolean(picks?.length || text?.trim());

export function QuestionFields({ question, answer, set }: Props): VNode {
  const { header, text, options, multiSelect, freeText, secret, hosts } = question;
  const { picks = [] } = answer;
  const group = useId();
  function pick(index: number): void {
    if (!multiSelect) return set({ picks: [index] });
    const others = picks.filter((picked) => picked !== index);
    set({ ...answer, picks: picks.includes(index) ? others : [...others, index].toSorted() });
  }
  const ownWords = options.length ? t('Other') : t('Your answer');
  return (
    <fieldset class="stack">
      <legend>
        {header && <small>{header}</small>}
        {text.replaceAll('⏎', '\n')}
      </legend>
      {options.map(({ label, description }, index) => (
        <label key={index} class="toggle">
          <input
            type={multiSelect ? 'checkbox' : 'radio'}
            name={group}
            checked={picks.includes(index)}
            onChange={() => pick(index)}
          />
          <span>
            {label}
            {description && <small>{description}</small>}
          </span>
        </label>
      ))}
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
                'It goes to the gateway. The agent does not see it, and Clawtray does not save it. If it has several lines, use “clawtray answer”.',
              )}
            </small>
          )}
        </label>
      )}
      {hosts && (
        <Field
          label={t('Hosts that may be sent it')}
          name="hosts"
          value={hosts.join(', ')}
          hint={t('Leave only those that you trust with it.')}
          changed={(typed) => set({ ...answer, hosts: [...new Set(typed.split(/[\s,]+/).filter(Boolean))] })}
        />
      )}
    </fieldset>
  );
}
