// What was found on this computer, with a fix beside each gap.
import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { call } from '../../bridge.ts';
import { AutostartToggle } from '../../parts/autostart-toggle.tsx';
import { Action } from '../../parts/controls.tsx';
import { Badge, Row, type PageProps } from '../../parts/layout.tsx';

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

export function SetupPage({ state, go }: PageProps): VNode {
  const { openclaw, drift, gloves, keychain, notifier, about, installing } = state;
  useEffect(() => void call('checkSetup', {}), []);
  const install = openclaw && 'entry' in openclaw ? openclaw : undefined;
  const gap = openclaw && 'missing' in openclaw ? openclaw : undefined;
  const fix = (label: string): VNode | false =>
    gap?.named ? (
      <button onClick={() => go({ page: 'settings' })}>{t('Settings')}</button>
    ) : (
      <>
        {installing !== null && <progress aria-label={label} />}
        <Action
          label={label}
          primary
          disabled={installing !== null}
          run={() => call('installOpenClaw', {})}
        />
      </>
    );
  const notificationNotes = {
    plain: t('This desktop’s notifications have no buttons. Answer from the tray menu or this window.'),
    buttons: null,
    none: notifier.problem,
    unknown: null,
  };
  return (
    <>
      <p>{t('Here is what Clawtray found on this computer. Nothing is changed until you choose to.')}</p>
      <div class="card list">
        <Check
          title="OpenClaw"
          ok={openclaw ? gap?.missing !== 'openclaw' : undefined}
          note={
            gap?.missing === 'openclaw'
              ? (installing ?? gap.problem)
              : install && [install.version, install.entry].filter(Boolean).join(' · ')
          }
        >
          {gap?.missing === 'openclaw' && fix(t('Install a private copy'))}
        </Check>
        <Check
          title="Node"
          ok={openclaw ? Boolean(install) : undefined}
          note={
            gap?.missing === 'node'
              ? (installing ?? gap.problem)
              : gap
                ? t('It comes with the private copy of OpenClaw.')
                : install?.node && `${install.node.version} · ${install.node.path}`
          }
        >
          {gap?.missing === 'node' && fix(t('Install a private copy'))}
        </Check>
        <Check
          title={t('Config')}
          ok={!drift.problem}
          note={
            drift.state === 'missing' && !drift.count
              ? t(
                  'There is none yet. A new one keeps the gateway to this computer, behind a generated token.',
                )
              : (drift.problem ?? about.configPath)
          }
        >
          {drift.state === 'missing' && !drift.count ? (
            <Action label={t('Create a config')} primary run={() => call('createConfig', {})} />
          ) : (
            drift.problem && <button onClick={() => go({ page: 'config' })}>{t('Details…')}</button>
          )}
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
        <AutostartToggle />
      </div>
      <div class="actions end">
        <Action
          label={t('Done')}
          primary={Boolean(install) && !drift.problem}
          run={() => call('updateSettings', { setupSeen: true }).then(() => go({ page: 'inbox' }))}
        />
      </div>
    </>
  );
}
