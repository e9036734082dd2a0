import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { originLabel, outcomeLabel, reviewerLabel } from '../../../common/wording/decisions.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Badge, Row, Section } from '../../parts/layout.tsx';
import { useSettled } from '../../parts/steady.ts';
import { stamp } from '../../parts/time.ts';

/** An approval may have made several grants: a sender who is also the owner, or each program of a command. */
function Revoke({
  grants,
  settled,
}: {
  grants: { id: string; warning?: string }[];
  settled: boolean;
}): VNode | null {
  if (!grants.length) return null;
  async function revoke(): Promise<void> {
    for (const { id } of grants) await call('revokeAccess', { id });
  }
  const confirm = grants.flatMap(({ warning }) => warning ?? []).join(' ');
  return <Action label={t('Revoke')} confirm={confirm} disabled={!settled} run={revoke} />;
}

export function History({ version, grants }: { version: unknown; grants: number }): VNode | null {
  const [shown, setShown] = useState(5);
  const decisions = useLoaded(() => call('decisions', {}), [version]).value ?? [];
  const revocable = useLoaded(() => call('revocableApprovals', {}), [grants]).value ?? [];
  // A request that comes or goes moves these rows.
  const settled = useSettled(version);
  if (!decisions.length) return null;
  return (
    <Section
      title={t('History')}
      actions={
        decisions.length > shown && <button onClick={() => setShown(shown + 50)}>{t('Show more')}</button>
      }
    >
      <div class="card list">
        {decisions.slice(0, shown).map(({ at, title, detail, outcome, origin, request, reviewer }, index) => (
          <Row
            key={`${at} ${request ?? index}`}
            title={title}
            note={[
              detail,
              [stamp(at), origin && originLabel(origin), reviewer && reviewerLabel(reviewer)]
                .filter(Boolean)
                .join(', '),
            ]
              .filter(Boolean)
              .join('\n')}
          >
            <Revoke grants={revocable.filter((grant) => grant.request === request)} settled={settled} />
            <Badge
              tone={!origin || outcome === 'skipped' ? 'neutral' : outcome === 'denied' ? 'critical' : 'good'}
            >
              {outcomeLabel(outcome)}
            </Badge>
          </Row>
        ))}
      </div>
    </Section>
  );
}
