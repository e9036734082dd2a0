// Says when no command would ever be asked about, with the way to change that and the way back.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { AccessRow } from '../../../common/wording/access.ts';
import type { AccessState } from '../../../main/features/access/access.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner } from '../../parts/layout.tsx';

interface Props {
  rows: AccessRow[];
  access: AccessState;
}

export function PolicyBanner({ rows, access: { canUndo, unanswered } }: Props): VNode | null {
  const unasked = rows.find((row) => row.unasked);
  const undo = canUndo && (
    <Action
      label={t('Undo')}
      confirm={t('The previous command policy will be restored, and commands may run without asking again.')}
      run={() => call('askFirst', { undo: true })}
    />
  );
  if (!unasked)
    return undo ? (
      <Banner
        tone={unanswered.length ? 'neutral' : 'good'}
        text={t('Clawtray has tightened the command policy.')}
      >
        {undo}
      </Banner>
    ) : null;
  return (
    <Banner
      tone="warning"
      title={unasked.title}
      text={
        unasked.isUncertain
          ? unasked.detail
          : t('Anyone who can message your assistant can make it run programs, and you will not be asked.')
      }
    >
      {undo}
      <Action label={t('Ask me first')} primary run={() => call('askFirst', {})} />
    </Banner>
  );
}
