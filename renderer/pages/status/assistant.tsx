// Whether the assistant answers: when it last did, what it is working on, and a check on request.
import type { VNode } from 'preact';
import { labelled, t } from '../../../common/i18n.ts';
import { needsPerson } from '../../../common/problems.ts';
import { checkStepLabel } from '../../../common/wording/assistant.ts';
import type { Snapshot } from '../../../main/app.ts';
import type { CheckStep } from '../../../main/features/assistant/check.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Icon } from '../../parts/icons.tsx';
import { Badge, Progress, Row, TONE_ICONS, moodTone } from '../../parts/layout.tsx';
import { ago, relative, useNow } from '../../parts/time.ts';

const INFO_MS = 10_000;

const verdict = (ok: boolean): VNode => (
  <Badge tone={ok ? 'good' : 'critical'}>{ok ? t('Passed') : t('Failed')}</Badge>
);

const stepLine = ({ id, ok, detail }: CheckStep): string =>
  `${ok ? '✓' : '✗'} ${id === 'gateway' ? detail : labelled(checkStepLabel(id), detail)}`;

function whatIsDown({ problems, agents }: Snapshot): string {
  const outages = problems.filter(({ severity }) => severity === 'down');
  const down = agents.filter(({ id }) => outages.some((outage) => outage.agents?.includes(id) ?? true));
  if (!down.length || down.length === agents.length) return t('Your assistant is down');
  return down.length === 1
    ? t('The agent {name} is down', { name: down[0]!.name })
    : t('{count} of your {total} agents are down', { count: down.length, total: agents.length });
}

/** The problem itself stands right below, so this only says how bad it is. */
function headline(state: Snapshot): string {
  const { mood, summary, problems, ok, everythingStopped } = state;
  if (mood === 'down') return everythingStopped ? summary : whatIsDown(state);
  if (mood === 'attention' && problems.some(needsPerson))
    return ok ? t('There is something to review') : t('Something needs your attention');
  return mood === 'fine' && problems.some((problem) => problem.headline)
    ? t('Your assistant may not be able to answer')
    : summary;
}

export function AssistantSection({ state }: { state: Snapshot }): VNode {
  const { runs, check, gateway } = state;
  const now = useNow(INFO_MS);
  const { phase, session, version } = gateway.connection;
  const isConnected = phase === 'connected';
  const { value: info } = useLoaded(
    async () => (isConnected ? call('systemInfo', {}) : null),
    [isConnected, session, Math.floor(now / INFO_MS)],
  );
  const facts = [
    isConnected && `OpenClaw ${version}`,
    info && t('Started {when}', { when: relative(info.startedAt, now) }),
    info?.memoryBytes && t('{size} MB of memory', { size: Math.round(info.memoryBytes / 2 ** 20) }),
  ];
  const { answeredAt } = runs;
  const unanswered = isConnected ? t('No answer yet') : t('No answer on record');
  const answered = answeredAt === null ? unanswered : t('Last answer {when}', { when: ago(answeredAt, now) });
  const tone = moodTone(state);
  const nameFor = (id: string | null): string => state.agents.find((agent) => agent.id === id)?.name ?? '?';
  return (
    <div class="card list">
      <div class={`lead actions ${tone}`} id="assistant" tabIndex={-1}>
        <Icon name={TONE_ICONS[tone]} />
        <div class="grow">
          <h2>{headline(state)}</h2>
          <small>{`${answered}\n${facts.filter(Boolean).join(' · ')}`}</small>
        </div>
        <Action label={t('Check now')} run={() => call('check', {})} />
      </div>
      {check.busy && <Progress text={t('Testing each step to an answer, with one short prompt…')} />}
      {runs.working.map(({ sessionKey, agentId, name, since }) => (
        <Row
          key={`${sessionKey} ${agentId}`}
          title={state.agents.length > 1 ? labelled(nameFor(agentId), name) : name}
          badge={<Badge tone="neutral">{t('Working')}</Badge>}
          note={since && t('Started {when}', { when: ago(since, now) })}
        >
          <Action label={t('Stop')} run={() => call('stopRun', { sessionKey, agentId })} />
        </Row>
      ))}
      {check.last && !check.busy && (
        <Row
          title={t('Checked {when}', { when: ago(check.last.at, now) })}
          badge={verdict(check.last.steps.every(({ ok }) => ok))}
          note={check.last.steps.filter(({ ok }) => ok !== null).map(stepLine)}
        />
      )}
    </div>
  );
}
