// Asks before OpenClaw's Doctor rewrites the config, and then shows what it said.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../common/i18n.ts';
import { call } from '../bridge.ts';
import { Dialog } from '../parts/controls.tsx';
import { Lines } from '../parts/layout.tsx';

export function DoctorDialog({ close }: { close(): void }): VNode {
  const [report, setReport] = useState<string>();
  const submit = { label: t('Run Doctor'), run: () => call('doctor', {}).then(setReport), stay: true };
  return (
    <Dialog title={t('Run Doctor')} close={close} submit={report === undefined ? submit : undefined}>
      {report === undefined ? (
        <p>
          {t(
            '“openclaw doctor --fix” rewrites the config. It removes settings that it does not know, turns off skills whose programs are missing, and may replace recent edits with an older copy.',
          )}
        </p>
      ) : (
        <>
          <p>{t('Doctor has finished. You can review its changes on the Config page.')}</p>
          <Lines lines={[report]} />
        </>
      )}
    </Dialog>
  );
}
