import type { ComponentChildren, VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { authorLabel } from '../../../common/wording/drift.ts';
import type { Change } from '../../../main/features/drift/changes.ts';
import { Badge, Row } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';

const marked = (sign: string, texts: string[]): string => texts.map((text) => `${sign} ${text}`).join('\n');

function Values({ change: { path, before, after, items } }: { change: Change }): VNode | null {
  // Arguments mean little apart from their neighbours.
  const asItems =
    items && items.added.length + items.removed.length > 0 && !(/args$/i.test(path) && !after?.endsWith('…'));
  const [gone, come] = asItems
    ? [items.removed, items.added]
    : [before, after].map((side) => (side === null ? [] : [side]));
  if (path.startsWith('@env') || !(gone!.length + come!.length)) return null;
  return (
    <pre class="scroll" tabIndex={gone!.length + come!.length > 10 ? 0 : undefined}>
      {gone!.length > 0 && <del class="critical">{marked('−', gone!)}</del>}
      {come!.length > 0 && <ins class="good">{marked('+', come!)}</ins>}
    </pre>
  );
}

interface ChangeRowProps {
  change: Change;
  /** What the person has to do by hand. */
  advice?: string | false;
  children?: ComponentChildren;
}

export function ChangeRow({ change, advice, children }: ChangeRowProps): VNode {
  const { path, sentence, severity, restart, label, help, by, finding } = change;
  const labels = { critical: t('Critical'), warning: t('Warning'), info: t('Minor') };
  const notes = [
    label && !sentence.includes(label) && label,
    restart && t('Needs a restart'),
    by && `${authorLabel(by.source)}, ${stamp(Date.parse(by.at))}`,
  ];
  return (
    <div class="stack change">
      <Row
        title={sentence}
        badge={<Badge tone={severity === 'info' ? 'neutral' : severity}>{labels[severity]}</Badge>}
        note={
          <>
            <code>{path}</code>
            {notes.map((note) => note && ` · ${note}`)}
          </>
        }
      >
        {children}
      </Row>
      <Values change={change} />
      {finding && (
        <small>{t('OpenClaw’s audit: {detail}', { detail: finding.detail || finding.title })}</small>
      )}
      {help && <small>{help}</small>}
      {advice && <p>{advice}</p>}
    </div>
  );
}
