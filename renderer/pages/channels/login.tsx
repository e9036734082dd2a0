// The QR login under way, over whatever page is open.
import type { VNode } from 'preact';
import { channelLabel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { isOver, loginLabel, type LoginState } from '../../../common/wording/channels.ts';
import { call } from '../../bridge.ts';
import { Dialog, Field, type Fields } from '../../parts/controls.tsx';
import { Icon } from '../../parts/icons.tsx';
import { QrCode } from './qr-code.tsx';

export function LoginDialog({ login }: { login: LoginState }): VNode {
  const { id, channel, accountId, phase, qr } = login;
  const again = { label: t('Try again'), stay: true, run: () => call('login', { channel, accountId }) };
  const send = {
    label: t('Continue'),
    stay: true,
    run: ({ number }: Fields) => call('answerLogin', { number: number!.trim() }),
  };
  return (
    <Dialog
      title={t('Link {label}', { label: channelLabel(channel) })}
      close={() => void call('cancelLogin', { id })}
      submit={phase === 'number' ? send : isOver(login) && phase !== 'confirmed' ? again : undefined}
    >
      {qr && <QrCode rows={qr} />}
      <div class={qr || phase === 'number' ? 'centred' : 'empty'} role="status">
        {phase === 'confirmed' && <Icon name="done" />}
        <p>{loginLabel(login)}</p>
        {['starting', 'refreshing', 'scanned'].includes(phase) && <progress aria-label={loginLabel(login)} />}
      </div>
      {phase === 'number' && <Field name="number" label={t('Verification number')} required focused />}
    </Dialog>
  );
}
