import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { originLabel, outcomeLabel, reviewerLabel } from '../../../common/wording/decisions.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Badge, ListSection, Row } from '../../parts/layout.tsx';
import { useSettled } from '../../parts/steady.ts';
import { stamp } from '../../parts/time.ts';

export function History({ version, grants }: { version: unknown; grants: number }): VNode | null {
  const [shown, setShown] = useState(5);
  const decisions = useLoaded(() => call('decisions', {}), [version]).value ?? [];
  const revocable = useLoaded(() => call('revocableApprovals', {}), [grants]).value ?? [];
  // A request that comes or goes moves these rows.
  const settled = useSettled(version);
  if (!decisions.length) return null;

  /** An approval may have made several grants: a sender who is also the owner, or each program of a command. */
  function revokeButton(request: string | undefined): VNode | null {
    const made = revocable.filter((grant) => grant.request === request);
    if (!made.length) return null;
    async function revoke(): Promise<void> {
      for (const { id } of made) await call('revokeAccess', { id });
    }
    const confirm = made.flatMap(({ warning }) => warning ?? []).join(' ');
    return <Action label={t('Revoke')} confirm={confirm} disabled={!settled} run={revoke} />;
  }

  return (
    <ListSection
      title={t('History')}
      actions={
        decisions.length > shown && <button onClick={() => setShown(shown + 50)}>{t('Show more')}</button>
      }
    >
      {decisions.slice(0, shown).map(({ at, title, detail, outcome, origin, request, reviewer }, index) => (
        <Row
          key={`${at} ${request ?? index}`}
          title={title}
          note={[
            detail,
            [stamp(at), origin && originLabel(origin), reviewer && reviewerLabel(reviewer)]
              .filter(Boolean)
              .join(', '),
          ]}
        >
          {revokeButton(request)}
          <Badge
            tone={!origin || outcome === 'skipped' ? 'neutral' : outcome === 'denied' ? 'critical' : 'good'}
          >
            {outcomeLabel(outcome)}
          </Badge>
        </Row>
      ))}
    </ListSection>
  );
}
