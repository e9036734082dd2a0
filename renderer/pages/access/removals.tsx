import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { kindLabel, provenanceLabel, removalLabel } from '../../../common/wording/access.ts';
import type { Removal } from '../../../main/features/access/record.ts';
import { Badge, ListSection, Row } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';

export function Removals({ removals }: { removals: Removal[] }): VNode | null {
  const [shown, setShown] = useState(5);
  if (!removals.length) return null;
  return (
    <ListSection
      title={t('Removed')}
      actions={
        removals.length > shown && <button onClick={() => setShown(shown + 50)}>{t('Show more')}</button>
      }
    >
      {removals.slice(0, shown).map(({ kind, title, group, since, provenance, at, ...how }, index) => (
        <Row
          key={index}
          title={title}
          badge={<Badge tone="neutral">{kindLabel(kind)}</Badge>}
          note={[
            [removalLabel(how), stamp(at), group].filter(Boolean).join(', '),
            `${t('Since {when}.', { when: stamp(since) })} ${provenanceLabel(provenance, kind)}`,
          ]}
        />
      ))}
    </ListSection>
  );
}
