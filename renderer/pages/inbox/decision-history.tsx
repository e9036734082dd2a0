import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { originLabel, outcomeLabel } from '../../../common/wording/decisions.ts';
import { call } from '../../bridge.ts';
import { useLoaded } from '../../parts/hooks.ts';
import { Badge, Row, Section } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';

export function History({ version }: { version: unknown }): VNode | null {
  const [shown, setShown] = useState(5);
  const decisions = useLoaded(() => call('decisions', {}), [version]).value ?? [];
  if (!decisions.length) return null;
  return (
    <Section
      title={t('History')}
      actions={
        decisions.length > shown && <button onClick={() => setShown(shown + 50)}>{t('Show more')}</button>
      }
    >
      <div class="card list">
        {decisions.slice(0, shown).map(({ at, title, detail, outcome, origin }, index) => (
          <Row
            key={index}
            title={title}
            note={[detail, [stamp(at), origin && originLabel(origin)].filter(Boolean).join(', ')]
              .filter(Boolean)
              .join('\n')}
          >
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
