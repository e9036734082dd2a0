// Chooses a profile on this computer, or a remote gateway.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import type { Snapshot } from '../../../main/app.ts';
import type { RemoteSettings, Settings } from '../../../main/base/settings-schema.ts';
import type { Beacon } from '../../../main/openclaw/cli/gateway.ts';
import { call } from '../../bridge.ts';
import { Action, Dialog, Field, Opens, type Fields } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { ListSection, Row } from '../../parts/layout.tsx';
import { PasteCredential } from '../../parts/paste-credential.tsx';
import { shortPath } from '../../parts/paths.ts';

const USUAL_PORT = 18789;

const switchTo = (fields: Partial<Settings>): Promise<void> =>
  call('updateSettings', fields).then(() => call('relaunch', {}));
const restartNote = (): VNode => (
  <small>{t('Clawtray restarts to make the switch. Running services keep running.')}</small>
);

function ProfileDialog({ current, close }: { current: string; close(): void }): VNode {
  const { value: names } = useLoaded(() => call('listProfiles', {}), []);
  return (
    <Dialog
      title={t('A gateway on this computer')}
      close={close}
      submit={{ label: t('Switch'), run: ({ profile }) => switchTo({ profile, remote: null }) }}
    >
      {names && (
        <Field
          name="profile"
          label={t('OpenClaw profile')}
          value={current}
          options={names.map((name) => [name, name])}
        />
      )}
      {restartNote()}
    </Dialog>
  );
}

function RemoteDialog({ current, close }: { current: RemoteSettings | null; close(): void }): VNode {
  const [beacons, setBeacons] = useState<Beacon[]>();
  const [picked, pick] = useState<Partial<RemoteSettings>>(current ?? {});
  function save(fields: Fields): Promise<void> {
    const { url = '', fingerprint = '', sshTarget = '', remotePort } = fields;
    // The dashboard's address is the one that people have at hand.
    const address = url.replace(/^http/i, 'ws');
    return switchTo({
      remote: { url: address, fingerprint, sshTarget, remotePort: Number(remotePort || USUAL_PORT) },
    });
  }
  return (
    <Dialog
      title={t('A gateway on another computer')}
      close={close}
      submit={{ label: t('Switch'), run: save }}
    >
      <div class="actions">
        <Action label={t('Search this network')} run={() => call('discover', {}).then(setBeacons)} />
        {beacons?.length === 0 && <small>{t('No gateway answered.')}</small>}
      </div>
      {beacons?.map((beacon) => (
        <Row key={beacon.url} title={beacon.name} note={beacon.url}>
          <Action label={t('Use')} run={() => pick(beacon)} />
        </Row>
      ))}
      <div class="stack" key={picked.url}>
        <Field name="url" label={t('Address')} value={picked.url} hint="wss://gateway.example:18789" />
        <Field
          name="fingerprint"
          label={t('Certificate fingerprint (SHA-256)')}
          value={picked.fingerprint}
          hint={t(
            'Needed for a self-signed certificate. Compare it with the fingerprint on the gateway’s computer, because anyone on the network can announce one.',
          )}
        />
        <Field
          name="sshTarget"
          label={t('Or through SSH')}
          value={picked.sshTarget}
          hint={t(
            'Enter user@host or user@host:port. You need an SSH key, and the host must be in known_hosts.',
          )}
        />
        <Field
          name="remotePort"
          label={t('The gateway’s port on that host')}
          value={String(picked.remotePort ?? USUAL_PORT)}
        />
      </div>
      {restartNote()}
    </Dialog>
  );
}

export function GatewayChoice({ state: { settings, gateway, about } }: { state: Snapshot }): VNode {
  const { remote } = gateway;
  return (
    <ListSection title={t('Gateway')}>
      <Row
        title={
          remote === null
            ? t('Profile “{name}” on this computer', { name: about.profile })
            : settings.remote?.sshTarget || remote
        }
        note={remote === null ? shortPath(about.configPath) : t('A gateway on another computer')}
      >
        {remote !== null && <PasteCredential />}
        <Opens
          label={t('Local…')}
          dialog={(close) => <ProfileDialog current={about.profile} close={close} />}
        />
        <Opens
          label={t('Remote…')}
          dialog={(close) => <RemoteDialog current={settings.remote} close={close} />}
        />
      </Row>
    </ListSection>
  );
}
