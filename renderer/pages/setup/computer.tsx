// What was found on this computer, with a fix beside each gap that the steps leave.
import type { ComponentChildren, VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { call } from '../../bridge.ts';
import { AutostartToggle } from '../../parts/autostart-toggle.tsx';
import { Action } from '../../parts/controls.tsx';
import { Badge, Row, Section, type PageProps } from '../../parts/layout.tsx';

function Check({
  title,
  ok,
  optional,
  note,
  children,
}: {
  title: string;
  ok: boolean | undefined;
  optional?: boolean;
  note?: string | null;
  children?: ComponentChildren;
}): VNode {
  const label =
    ok === undefined ? t('Looking…') : ok ? t('Ready') : optional ? t('Optional') : t('Needs attention');
  return (
    <Row
      title={title}
      note={note}
      badge={<Badge tone={ok ? 'good' : ok === undefined || optional ? 'neutral' : 'warning'}>{label}</Badge>}
    >
      {children}
    </Row>
  );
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
    <Section title={t('This computer')}>
      <div class="card list">
        <Check
          title={t('Keychain')}
          ok={keychain.status === 'unknown' ? undefined : !keychain.problem}
          note={keychain.problem}
        >
          {keychain.problem && <Action label={t('Retry')} run={() => call('retryKeychain', {})} />}
        </Check>
        <Check
          title={t('Notifications')}
          ok={notifier.support === 'unknown' ? undefined : notifier.support !== 'none'}
          note={notificationNotes[notifier.support]}
        >
          <Action label={t('Send a test')} run={() => call('testNotification', {})} />
        </Check>
        <Check
          title="gloves"
          ok={Boolean(gloves.binary)}
          optional
          note={gloves.binary ?? t('Optional, and not installed. To add it: cargo install gloves --locked')}
        >
          {!gloves.binary && (
            <Action label={t('Look again')} run={() => call('service', { id: 'gloves', verb: 'start' })} />
          )}
        </Check>
        <AutostartToggle />
      </div>
    </Section>
  );
}
