// A provider that is being connected: OpenClaw's questions, the progress and the outcome.
import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { t } from '../../common/i18n.ts';
import type { AttemptState } from '../../main/features/models/attempt.ts';
import type { Prompt } from '../../main/features/models/prompt.ts';
import { call } from '../bridge.ts';
import { Action, Choices, Dialog, Field, type Fields } from '../parts/controls.tsx';
import { Banner, Failure, Progress } from '../parts/layout.tsx';
import { keyNote } from './choose-provider.tsx';

interface QuestionProps {
  prompt: Prompt;
  isRemote: boolean;
  picks: number[];
  pick(picks: number[]): void;
}

function Question({ prompt, isRemote, picks, pick }: QuestionProps): VNode {
  const { id, type, title, message, site, code, secret, isOwn, initial, options, refusal } = prompt;
  return (
    <>
      {title && <div class="title">{title}</div>}
      {code && <code class="device-code">{code}</code>}
      {type === 'text' ? (
        <Field
          key={id}
          name="text"
          label={message}
          value={initial}
          secret={secret}
          hint={secret ? keyNote(isRemote, isOwn) : undefined}
          focused
        />
      ) : options.length > 0 ? (
        <Choices
          label={message}
          options={options}
          picked={picks}
          set={pick}
          several={type === 'multiselect'}
        />
      ) : type === 'progress' ? (
        <Progress text={message} />
      ) : (
        <p class="lines">{message}</p>
      )}
      {site && (
        <div class="actions">
          <Action label={t('Open {site}', { site })} run={() => call('openSignIn', {})} />
        </div>
      )}
      <Failure text={refusal} />
    </>
  );
}

export function AttemptDialog({ attempt, isRemote }: { attempt: AttemptState; isRemote: boolean }): VNode {
  const { name, phase, message, prompt, hasDoubt } = attempt;
  const [picks, pick] = useState<number[]>([]);
  useLayoutEffect(
    () => pick(prompt?.options.flatMap(({ picked }, index) => (picked ? index : [])) ?? []),
    [prompt?.id],
  );
  const submit =
    prompt && prompt.type !== 'progress'
      ? {
          label: t('Continue'),
          stay: true,
          run: ({ text }: Fields) => call('answerPrompt', { id: prompt.id, text, picks }),
        }
      : undefined;
  return (
    <Dialog
      title={name}
      close={() => void call('closeAttempt', {})}
      closeLabel={{ working: t('Cancel'), done: t('Done'), failed: t('Back') }[phase]}
      submit={submit}
    >
      {prompt ? (
        <Question prompt={prompt} isRemote={isRemote} picks={picks} pick={pick} />
      ) : phase === 'working' ? (
        <Progress text={message} />
      ) : (
        <Banner tone={phase === 'failed' ? 'critical' : hasDoubt ? 'warning' : 'good'} text={message} />
      )}
    </Dialog>
  );
}
