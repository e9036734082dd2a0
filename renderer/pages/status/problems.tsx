// Everything that is amiss, the worst first, each with its fix.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { buttonsOf, isListed, type Problem, type Severity } from '../../../common/problems.ts';
import { send } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner, type PageProps, type Tone } from '../../parts/layout.tsx';
import { PasteCredential } from '../../parts/paste-credential.tsx';

const TONES: Record<Severity, Tone> = { down: 'critical', attention: 'warning', advice: 'neutral' };

type Props = Pick<PageProps, 'state' | 'go'>;

function ProblemBanner({ problem, state, go }: Props & { problem: Problem }): VNode {
  const { id, severity, passing, title, cause, route } = problem;
  const asksForToken = id === 'gateway-credential' && state.gateway.auth.fix === 'paste';
  const buttons = asksForToken ? [] : buttonsOf(problem);
  const leadsThere = buttons.some(({ command }) => command.name === 'open');
  return (
    <Banner tone={passing ? 'neutral' : TONES[severity]} title={title} text={cause}>
      {asksForToken && <PasteCredential primary />}
      {buttons.map(({ key, label, command }, index) => (
        <Action
          key={key}
          label={label}
          primary={severity === 'down' && index === 0}
          run={() => send(command)}
        />
      ))}
      {route.page !== 'status' && !leadsThere && <button onClick={() => go(route)}>{t('Details…')}</button>}
    </Banner>
  );
}

export function ProblemList({ state, go, only }: Props & { only(problem: Problem): boolean }): VNode {
  const listed = state.problems.filter(isListed).filter(only);
  return (
    <>
      {listed.map((problem) => (
        <ProblemBanner key={problem.id} problem={problem} state={state} go={go} />
      ))}
    </>
  );
}
