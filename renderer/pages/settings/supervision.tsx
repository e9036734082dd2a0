// Who runs the local gateway, and what Clawtray may do to it unasked.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { Snapshot } from '../../../main/app.ts';
import { call } from '../../bridge.ts';
import { Action, Toggle } from '../../parts/controls.tsx';
import { ListSection, Row } from '../../parts/layout.tsx';

export function SupervisionSection({ state: { settings, services } }: { state: Snapshot }): VNode {
  const isService = services[0]?.owner === 'service';
  const toggle = (
    name: 'attachOnly' | 'restartAfterStop' | 'restartHungService',
    label: string,
    hint: string,
  ): VNode => (
    <Toggle
      label={label}
      hint={hint}
      on={settings[name]}
      set={(on) => call('updateSettings', { [name]: on })}
    />
  );
  return (
    <ListSection title={t('Running the gateway')}>
      <Row
        title={t('As a system service')}
        note={
          isService
            ? t('Run by the system’s service manager')
            : t('The gateway then runs without Clawtray, under systemd, launchd or Task Scheduler.')
        }
      >
        <Action
          label={isService ? t('Remove the service') : t('Install the service')}
          confirm={t('The gateway will finish its current work, then restart.')}
          run={() => call('gatewayService', { verb: isService ? 'remove' : 'install' })}
        />
      </Row>
      {toggle(
        'attachOnly',
        t('Only attach'),
        t('Clawtray connects to a running gateway, and never starts one itself.'),
      )}
      {toggle(
        'restartHungService',
        t('Restart a hung service automatically'),
        t(
          'If the gateway does not respond for three minutes, Clawtray restarts it through its service manager.',
        ),
      )}
      {toggle(
        'restartAfterStop',
        t('Restart the gateway if another program stops it'),
        t('For an unattended computer. If you stop it in Clawtray, it stays stopped.'),
      )}
    </ListSection>
  );
}
