// Whether the assistant answers: when it last did, what it is working on, and a check on request.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { checkStepLabel } from '../../../common/wording/assistant.ts';
import type { Snapshot } from '../../../main/app.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Badge, Row } from '../../parts/layout.tsx';
import { ago, relative, useNow } from '../../parts/time.ts';

const INFO_MS = 10_000;

const verdict = (ok: boolean): VNode => (
  <Badge tone={ok ? 'good' : 'critical'}>{ok ? t('Passed') : t('Failed')}</Badge>
);

export function AssistantSection({ state: { runs, check, gateway } }: { state: Snapshot }): VNode {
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
  const unanswered = isConnected ? t('No answer yet') : t('No answer seen');
  return (
    <div class="card list">
      <Row
        id="assistant"
        title={answeredAt === null ? unanswered : t('Last answer {when}', { when: ago(answeredAt, now) })}
        note={facts.filter(Boolean).join(' · ')}
      >
        {check.busy && <progress aria-label={t('Check now')} />}
        <Action label={t('Check now')} run={() => call('check', {})} />
      </Row>
      {runs.working.map(({ sessionKey, name, since }) => (
        <Row
          key={sessionKey}
          title={name}
          badge={<Badge tone="neutral">{t('Working')}</Badge>}
          note={since && t('Started {when}', { when: ago(since, now) })}
        >
          <Action label={t('Stop')} run={() => call('stopRun', { sessionKey })} />
        </Row>
      ))}
      {check.last && !check.busy && (
        <Row
          title={t('Checked {when}', { when: ago(check.last.at, now) })}
          badge={verdict(check.last.steps.every(({ ok }) => ok))}
          note={check.last.steps
            .filter(({ ok }) => ok !== null)
            .map(
              ({ id, ok, detail }) =>
                `${ok ? '✓' : '✗'} ${id === 'gateway' ? '' : `${checkStepLabel(id)}: `}${detail}`,
            )
            .join('\n')}
        />
      )}
    </div>
  );
}
