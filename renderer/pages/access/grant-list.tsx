// Grants, a few at a time, each with Revoke or with how it is done elsewhere.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { kindLabel, type AccessRow } from '../../../common/wording/access.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Badge, Row } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';
import { MakeOwner } from './make-owner.tsx';

interface Props {
  rows: AccessRow[];
  /** The id of a row to go to. */
  focus?: string;
  /** The rows are of several kinds. */
  isMixed?: boolean;
}

const [AT_FIRST, MORE] = [10, 100];

function GrantRow({ row, isMixed }: { row: AccessRow } & Pick<Props, 'isMixed'>): VNode {
  const { id, kind, title, detail, since, from, isNew, mark, revocable, howToRevoke, warning } = row;
  const origin = !row.isPlaceholder && `${t('Since {when}.', { when: stamp(since) })} ${from}`;
  return (
    <Row
      id={id}
      title={title}
      badge={isMixed && <Badge tone="warning">{kindLabel(kind)}</Badge>}
      note={[detail, origin, howToRevoke]}
    >
      {isNew && <Action label={t('Keep')} run={() => call('keepAccess', { grants: [{ id, mark }] })} />}
      {row.mayOwn && <MakeOwner row={row} />}
      {revocable && <Action label={t('Revoke')} confirm={warning} run={() => call('revokeAccess', { id })} />}
    </Row>
  );
}

function Card({ rows, heading, focus, ...rest }: Props & { heading?: string }): VNode {
  const [shown, setShown] = useState(AT_FIRST);
  const visible = rows.filter(({ id }, index) => index < shown || id === focus);
  // The rows are loaded after the page has opened.
  useEffect(() => void (focus && document.getElementById(focus)?.focus()), [focus]);
  return (
    <div class="card list">
      {heading && <h3>{`${heading} (${rows.length})`}</h3>}
      {visible.map((row) => (
        <GrantRow key={row.id} row={row} {...rest} />
      ))}
      {rows.length > visible.length && (
        <div class="actions">
          <small class="grow">{t('{count} more…', { count: rows.length - visible.length })}</small>
          <button onClick={() => setShown(shown + MORE)}>{t('Show more')}</button>
        </div>
      )}
    </div>
  );
}

/** Senders get a card for each channel and account. */
export function GrantList(props: Props): VNode {
  if (props.isMixed) return <Card {...props} />;
  const groups = new Set(props.rows.map(({ group }) => group));
  return (
    <>
      {[...groups].map((group) => (
        <Card
          key={group ?? ''}
          {...props}
          rows={props.rows.filter((row) => row.group === group)}
          heading={group}
        />
      ))}
    </>
  );
}
