// What was found on this computer, with a fix beside each gap that the steps leave.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { call } from '../../bridge.ts';
import { AutostartToggle } from '../../parts/autostart-toggle.tsx';
import { Action } from '../../parts/controls.tsx';
import { Badge, ListSection, Row, type PageProps } from '../../parts/layout.tsx';
import { shortPath } from '../../parts/paths.ts';

function readiness(isKnown: boolean, ok: boolean): VNode {
  if (!isKnown) return <Badge tone="neutral">{t('Checking…')}</Badge>;
  return ok ? <Badge tone="good">{t('Ready')}</Badge> : <Badge tone="warning">{t('Needs attention')}</Badge>;
}

export function ThisComputer({ state }: Pick<PageProps, 'state'>): VNode {
  const { gloves, keychain, notifier } = state;
  const notificationNotes = {
    plain: t('This desktop’s notifications have no buttons. Answer from the tray menu or this window.'),
    buttons: null,
    none: notifier.problem,
    unknown: null,
  };
  return (
    <ListSection title={t('This computer')}>
      <Row
        title={t('Keychain')}
        badge={readiness(keychain.status !== 'unknown', !keychain.problem)}
        note={keychain.problem}
      >
        {keychain.problem && <Action label={t('Retry')} run={() => call('retryKeychain', {})} />}
      </Row>
      <Row
        title={t('Notifications')}
        badge={readiness(notifier.support !== 'unknown', notifier.support !== 'none')}
        note={notificationNotes[notifier.support]}
      >
        <Action label={t('Send a test')} run={() => call('testNotification', {})} />
      </Row>
      <Row
        title="gloves"
        badge={
          <Badge tone={gloves.binary ? 'good' : 'neutral'}>
            {gloves.binary ? t('Ready') : t('Optional')}
          </Badge>
        }
        note={
          gloves.binary
            ? shortPath(gloves.binary)
            : t('Optional, and not installed. To add it: cargo install gloves --locked')
        }
      >
        {!gloves.binary && (
          <Action label={t('Look again')} run={() => call('service', { id: 'gloves', verb: 'start' })} />
        )}
      </Row>
      <AutostartToggle />
    </ListSection>
  );
}
