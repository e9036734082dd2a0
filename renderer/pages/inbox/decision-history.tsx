import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { endingLabel, originLabel, reviewerLabel } from '../../../common/wording/decisions.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Badge, ListSection, Row } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';

export function History({ version, grants }: { version: unknown; grants: number }): VNode | null {
  const [shown, setShown] = useState(5);
  const decisions = useLoaded(() => call('decisions', {}), [version]).value ?? [];
  const revocable = useLoaded(() => call('revocableApprovals', {}), [grants]).value ?? [];
  if (!decisions.length) return null;

  function revokeButton(request: string | undefined): VNode | null {
    const made = revocable.filter((grant) => grant.request === request);
    if (!request || !made.length) return null;
    const confirm = made.flatMap(({ warning }) => warning ?? []).join(' ');
    return <Action label={t('Revoke')} confirm={confirm} run={() => call('revokeApproval', { request })} />;
  }

  return (
    <ListSection
      title={t('History')}
      actions={
        decisions.length > shown && <button onClick={() => setShown(shown + 50)}>{t('Show more')}</button>
      }
    >
      {decisions
        .slice(0, shown)
        .map(({ at, title, detail, outcome, origin, request, reviewer, resolution, reason }, index) => (
          <Row
            key={`${at} ${request ?? index}`}
            title={title}
            badge={
              <Badge
                tone={
                  !origin || outcome === 'skipped' ? 'neutral' : outcome === 'denied' ? 'critical' : 'good'
                }
              >
                {endingLabel({ outcome, resolution })}
              </Badge>
            }
            note={[
              detail,
              reason,
              [stamp(at), origin && originLabel(origin), reviewer && reviewerLabel(reviewer)]
                .filter(Boolean)
                .join(', '),
            ]}
          >
            {revokeButton(request)}
          </Row>
        ))}
    </ListSection>
  );
}
