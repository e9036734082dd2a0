// What became of the latest messages and jobs.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { runFigures, runOrigin, runOutcome, runTrouble } from '../../../common/wording/runs.ts';
import type { Snapshot } from '../../../main/app.ts';
import type { ListedRun } from '../../../main/features/assistant/overview.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Badge, Failure, ListSection, Row, type Tone } from '../../parts/layout.tsx';
import { ago, useNow } from '../../parts/time.ts';

const AT_FIRST = 6;
const MORE = 50;

function toneOf({ outcome, delivered, isSilent, fallback }: ListedRun): Tone {
  if (outcome === 'failed' || delivered === false) return 'critical';
  if (outcome !== 'answered' || (isSilent && !delivered)) return 'neutral';
  return fallback ? 'warning' : 'good';
}

function RunRow({ run, state, now }: { run: ListedRun; state: Snapshot; now: number }): VNode {
  const { agent, session, job, outcome, canRunAgain } = run;
  const name = state.agents.length > 1 && (state.agents.find(({ id }) => id === agent)?.name ?? agent);
  const isConnected = state.gateway.connection.phase === 'connected';
  return (
    <Row
      title={name ? t('{agent}: {title}', { agent: name, title: runOrigin(run) }) : runOrigin(run)}
      badge={<Badge tone={toneOf(run)}>{runOutcome(run)}</Badge>}
      note={[[ago(run.at, now), runFigures(run)].filter(Boolean).join(' · '), runTrouble(run)]}
    >
      {isConnected && outcome === 'running' && session && (
        <Action label={t('Stop')} run={() => call('stopRun', { sessionKey: session, agentId: agent })} />
      )}
      {isConnected && canRunAgain && (
        <Action label={t('Run now')} run={() => call('job', { id: job!, verb: 'run' })} />
      )}
      {isConnected && session && agent && (
        <Action
          quiet
          label={t('Conversation')}
          run={() => call('openDashboard', { conversation: { key: session, agentId: agent } })}
        />
      )}
    </Row>
  );
}

export function ActivitySection({ state }: { state: Snapshot }): VNode {
  const now = useNow();
  const [limit, setLimit] = useState(AT_FIRST);
  const [chosen, setChosen] = useState('');
  const agent = state.agents.find(({ id }) => id === chosen)?.id;
  const { value, error } = useLoaded(
    () => call('listRuns', { agent, limit: limit + 1 }),
    [state.runs.revision, state.gateway.connection.phase, agent, limit],
  );
  const filter = state.agents.length > 1 && (
    <select
      aria-label={t('Agent')}
      value={agent ?? ''}
      onChange={({ currentTarget }) => setChosen(currentTarget.value)}
    >
      <option value="">{t('All agents')}</option>
      {state.agents.map(({ id, name }) => (
        <option key={id} value={id}>
          {name}
        </option>
      ))}
    </select>
  );
  return (
    <ListSection id="activity" title={t('Activity')} actions={filter}>
      {value?.runs.slice(0, limit).map((run) => (
        <RunRow key={run.id} run={run} state={state} now={now} />
      ))}
      {!value?.runs.length && !error && (
        <small>{value ? t('There have been no messages or jobs yet.') : t('Checking…')}</small>
      )}
      {value && value.runs.length > limit && (
        <div class="actions">
          <button onClick={() => setLimit(limit + MORE)}>{t('Show more')}</button>
        </div>
      )}
      <Failure text={error} />
    </ListSection>
  );
}
