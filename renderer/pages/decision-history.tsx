import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../main/base/i18n.ts';
import type { Decision } from '../../main/inbox/history.ts';
import { call } from '../bridge.ts';
import { useLoaded } from '../parts/hooks.ts';
import { Badge, Row, Section } from '../parts/layout.tsx';
import { stamp } from '../time.ts';

export function History({ version }: { version: unknown }): VNode | null {
  const [shown, setShown] = useState(5);
  const decisions = useLoaded(() => call('decisions', {}), [version]).value ?? [];
  const outcomes: Record<Decision['outcome'], string> = {
    approved: t('Approved'),
    always: t('Always allowed'),
    owner: t('Approved as owner'),
    denied: t('Denied'),
    answered: t('Answered'),
    skipped: t('Skipped'),
    withdrawn: t('Answered elsewhere or replaced'),
    expired: t('Expired'),
  };
  const origins = {
    notification: t('from a notification'),
    menu: t('from the tray menu'),
    window: t('from this window'),
    cli: t('from the command line'),
  };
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
            note={[detail, [stamp(at), origin && origins[origin]].filter(Boolean).join(', ')]
              .filter(Boolean)
              .join('\n')}
          >
            <Badge
              tone={!origin || outcome === 'skipped' ? 'neutral' : outcome === 'denied' ? 'critical' : 'good'}
            >
              {outcomes[outcome]}
            </Badge>
          </Row>
        ))}
      </div>
    </Section>
  );
}
