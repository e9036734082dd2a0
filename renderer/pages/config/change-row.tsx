import type { ComponentChildren, VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { Change } from '../../../main/features/drift/changes.ts';
import { Badge, Row } from '../../parts/layout.tsx';

export function ChangeRow({ change, children }: { change: Change; children?: ComponentChildren }): VNode {
  const { path, before, after, sentence, severity, restart } = change;
  const labels = { critical: t('Critical'), warning: t('Warning'), info: t('Minor') };
  return (
    <div class="stack change">
      <Row
        title={sentence}
        badge={<Badge tone={severity === 'info' ? 'neutral' : severity}>{labels[severity]}</Badge>}
        note={
          <>
            <code>{path}</code>
            {restart && ` · ${t('Needs a restart')}`}
          </>
        }
      >
        {children}
      </Row>
      {(before ?? after) !== null && (
        <pre>
          {before !== null && <del class="critical">− {before}</del>}
          {after !== null && <ins class="good">+ {after}</ins>}
        </pre>
      )}
    </div>
  );
}
