// From nothing to a first answer. Each step is judged by what is there, so it can be left and taken up again.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import type { GuideStep } from '../../../main/features/setup/guide.ts';
import { call } from '../../bridge.ts';
import { noticeMoves } from '../../parts/click-guard.ts';
import { Action } from '../../parts/controls.tsx';
import { Icon } from '../../parts/icons.tsx';
import { Badge, type PageProps } from '../../parts/layout.tsx';
import { useChatSteps } from './chat-steps.tsx';
import { ThisComputer } from './computer.tsx';
import { modelStep, openClawStep, type Step } from './first-steps.tsx';
import { hasGap } from './need.ts';

export function SetupPage(props: PageProps): VNode {
  const { state, go } = props;
  const { skipped, begun } = state.guide;
  const [resumed, resume] = useState<GuideStep>();
  const isLacking = hasGap(state);
  useEffect(() => void call('checkSetup', {}), []);
  useEffect(() => void (isLacking && !begun && call('updateGuide', { begun: true })), [isLacking]);
  const steps = [openClawStep(props), modelStep(props), ...useChatSteps(props)];
  const left = steps.filter(({ done }) => !done);
  const current = left.find(({ id }) => id === resumed) ?? left.find(({ id }) => !skipped.includes(id));
  useEffect(() => {
    document.querySelector('[aria-current=step]')?.scrollIntoView({ block: 'nearest' });
    noticeMoves();
  }, [current?.id]);
  function skip(id: GuideStep): Promise<void> {
    resume(undefined);
    return call('updateGuide', { skipped: [...new Set([...skipped, id])] });
  }
  async function leave(): Promise<void> {
    // With a step to do, Setup stays in the list of pages.
    if (current) await call('updateGuide', { begun: true });
    await call('updateSettings', { setupSeen: !current });
    go({ page: 'status' });
  }

  function stepRow(step: Step, index: number): VNode {
    const { id, title, done, summary, body, actions } = step;
    const isCurrent = step === current;
    const canResume = skipped.includes(id) && !done && !isCurrent;
    return (
      <li
        key={id}
        id={`step-${id}`}
        tabIndex={-1}
        class={done ? 'step good' : 'step'}
        aria-current={isCurrent ? 'step' : undefined}
      >
        <span class="mark" role="img" aria-label={done ? t('Done') : t('To do')}>
          {done ? <Icon name="tick" /> : index + 1}
        </span>
        <div class="stack grow">
          <div class="actions">
            <h2 class="grow">
              {title} {canResume && <Badge tone="neutral">{t('Skipped')}</Badge>}
            </h2>
            {canResume && <button onClick={() => resume(id)}>{t('Resume')}</button>}
          </div>
          {done && summary}
          {isCurrent && body}
          {isCurrent && (
            <div class="actions">
              {actions}
              <Action label={t('Skip')} quiet run={() => skip(id)} />
            </div>
          )}
        </div>
      </li>
    );
  }

  return (
    <>
      <ol class="card list">{steps.map(stepRow)}</ol>
      <div class="actions end">
        {!current && <small class="grow">{t('You can return to this page from Settings.')}</small>}
        <Action label={current ? t('Finish later') : t('Finish')} primary={!current} run={leave} />
      </div>
      <ThisComputer state={state} />
    </>
  );
}
