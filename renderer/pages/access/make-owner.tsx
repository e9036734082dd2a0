import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { AccessRow } from '../../../common/wording/access.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';

export const MakeOwner = ({ row: { id, title } }: { row: AccessRow }): VNode => (
  <Action
    label={t('Make owner')}
    confirm={t('{title} would be able to change settings and approve commands from chat.', { title })}
    run={() => call('makeOwner', { id })}
  />
);
