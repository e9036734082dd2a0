import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import type { Access, SetupCode } from '../../../main/features/channels/phone.ts';
import { call } from '../../bridge.ts';
import { Dialog, Field } from '../../parts/controls.tsx';
import { Facts } from '../../parts/layout.tsx';
import { useNow } from '../../parts/time.ts';
import { QrCode } from './qr-code.tsx';

export function PairPhoneDialog({ close }: { close(): void }): VNode {
  const [code, setCode] = useState<SetupCode>();
  const left = Math.floor(((code?.expiresAt ?? 0) - useNow(500)) / 1000);
  const levels: Record<Access, string> = {
    limited: t('Limited: no admin access'),
    node: t('Node only: offers its capabilities'),
    full: t('Full: controls the gateway'),
  };
  if (code && left > 0) {
    const countdown = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, '0')}`;
    return (
      <Dialog title={t('Pair a phone')} close={close}>
        <p>
          {t('Scan this code in the OpenClaw app. Anyone who scans it gets this access, so do not share it.')}
        </p>
        <QrCode rows={code.qr} />
        <Facts
          facts={[
            [t('Access'), levels[code.access]],
            [t('Gateway'), code.address],
            [t('Time left'), countdown],
          ]}
        />
      </Dialog>
    );
  }
  return (
    <Dialog
      title={t('Pair a phone')}
      close={close}
      submit={{
        label: t('Show the code'),
        stay: true,
        run: ({ access }) => call('pairPhone', { access: access as Access }).then(setCode),
      }}
    >
      {code && <p>{t('That code has expired.')}</p>}
      <Field name="access" label={t('Access')} options={Object.entries(levels)} />
    </Dialog>
  );
}
