// Each agent: its model and fallback, who reaches it, its last answer and its jobs.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { agentModelRoute } from '../../../common/pages.ts';
import type { AgentView } from '../../../main/features/assistant/overview.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Badge, ListSection, Row, type PageProps } from '../../parts/layout.tsx';
import { ago, useNow } from '../../parts/time.ts';

function modelLine({ model, fallbacks }: AgentView): string {
  if (!model) return t('The gateway does not report this agent’s model.');
  return fallbacks.length
    ? t('{model}, with {fallbacks} as fallback', { model, fallbacks: fallbacks.join(', ') })
    : t('{model}, with no fallback', { model });
}

const badgeOf = ({ condition }: AgentView): VNode | false =>
  condition === 'down' ? (
    <Badge tone="critical">{t('Not answering')}</Badge>
  ) : (
    condition === 'on-fallback' && <Badge tone="warning">{t('Using its fallback')}</Badge>
  );

export function AgentsSection({
  state: { agents, gateway },
  go,
}: Pick<PageProps, 'state' | 'go'>): VNode | null {
  const now = useNow();
  if (!agents.length) return null;
  // Its result is at the top of the page.
  const checkAll = (): Promise<void> =>
    call('check', { all: true }).then(() => go({ page: 'status', focus: 'assistant' }));
  return (
    <ListSection
      id="agents"
      title={t('Agents')}
      actions={agents.length > 1 && <Action label={t('Check all agents')} run={checkAll} />}
    >
      {agents.map((agent) => {
        const { id, name, reach, answeredAt, jobs, fallbacks } = agent;
        // A lone agent that follows the default goes on following it.
        const scope = agents.length === 1 && agent.followsDefault ? '' : id;
        return (
          <Row
            key={id}
            id={`agent:${id}`}
            title={name}
            badge={badgeOf(agent)}
            note={[
              modelLine(agent),
              reach.length
                ? t('Gets messages from {who}', { who: reach.join(t('; ')) })
                : t('No chat is routed to this agent'),
              answeredAt === null
                ? t('No answer yet')
                : t('Last answer {when}', { when: ago(answeredAt, now) }),
              jobs.length > 0 && t('Jobs: {names}', { names: jobs.join(', ') }),
            ]}
          >
            {gateway.connection.phase === 'connected' && (
              <>
                <button aria-haspopup="dialog" onClick={() => go(agentModelRoute(scope, 'primary'))}>
                  {t('Change model…')}
                </button>
                <button aria-haspopup="dialog" onClick={() => go(agentModelRoute(scope, 'fallback'))}>
                  {fallbacks.length ? t('Fallbacks…') : t('Add a fallback…')}
                </button>
              </>
            )}
          </Row>
        );
      })}
    </ListSection>
  );
}
