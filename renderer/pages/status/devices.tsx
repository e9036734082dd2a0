import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { Snapshot } from '../../../main/app.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Row, Section } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';

export function DevicesSection({ state: { devices, gateway } }: { state: Snapshot }): VNode {
  const connected = gateway.connection.phase === 'connected';
  return (
    <Section title={t('Paired devices')}>
      <div class="card list">
        {devices.map(({ id, name, access, approvedAt }) => (
          <Row
            key={id}
            title={name}
            note={`${access} ${approvedAt ? t('Paired {when}.', { when: stamp(approvedAt) }) : ''}`}
          >
            <Action
              label={t('Remove')}
              confirm={t('{name} will lose access, and will have to ask to pair again.', { name })}
              disabled={!connected}
              run={() => call('removeDevice', { id })}
            />
          </Row>
        ))}
        {!devices.length && (
          <small>
            {connected ? t('No device is paired.') : t('Unknown until the gateway is connected.')}
          </small>
        )}
      </div>
    </Section>
  );
}
