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
            : t('It then runs without Clawtray, under systemd, launchd or Task Scheduler.')
        }
      >
        <Action
          label={isService ? t('Remove the service') : t('Install the service')}
          confirm={t('The gateway finishes its work and restarts.')}
          run={() => call('gatewayService', { verb: isService ? 'remove' : 'install' })}
        />
      </Row>
      {toggle(
        'attachOnly',
        t('Only attach'),
        t('Clawtray joins a gateway that is running, and never starts one itself.'),
      )}
      {toggle(
        'restartHungService',
        t('Restart a hung service automatically'),
        t('Through its service manager, after three minutes without an answer.'),
      )}
      {toggle(
        'restartAfterStop',
        t('Start it again after a stop from outside'),
        t('For a computer that nobody attends. Stop in Clawtray still holds.'),
      )}
    </ListSection>
  );
}
