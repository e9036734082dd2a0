// Shows what another release of a plugin could do, before it is installed.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { PluginRow } from '../../../main/features/channels/plugins/rows.ts';
import { call } from '../../bridge.ts';
import { Dialog } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Banner, Facts, Failure, Progress } from '../../parts/layout.tsx';

export function UpdatePluginDialog({
  row: { id, label, version, package: name, pinned, incompatibility },
  apply,
  close,
}: {
  row: PluginRow;
  apply(version: string): void;
  close(): void;
}): VNode {
  const { value: offer, error } = useLoaded(() => call('previewPluginUpdate', { id }), [id]);
  const submit = offer && {
    label: offer.added.length ? t('Allow and install') : t('Install'),
    run() {
      apply(offer.version);
      close();
    },
  };
  return (
    <Dialog title={t('Update the {label} plugin', { label })} close={close} submit={submit}>
      <Failure text={error} />
      {!offer && !error && <Progress text={t('Loading the plugin’s details…')} />}
      {offer && (
        <>
          {offer.added.length ? (
            <Banner
              tone="warning"
              title={t('This version asks for more access')}
              text={offer.added.map(([kind, names]) => `${kind}: ${names}`).join('; ')}
            />
          ) : (
            <p>{t('This version asks for no new access.')}</p>
          )}
          <Facts
            facts={[
              [t('Package'), name ?? ''],
              [t('Versions'), `${version} → ${offer.version}`],
              ...offer.capabilities,
            ]}
          />
          <p>
            {t('Plugins run inside the gateway, with all the access that it has.')}{' '}
            {!incompatibility &&
              t('The plugin’s accounts will reconnect. If one does not, Clawtray reinstalls {version}.', {
                version: version ?? '?',
              })}{' '}
            {!pinned &&
              t(
                'The plugin will be pinned to this version, so “openclaw plugins update --all” may skip it. Clawtray will still offer updates.',
              )}
          </p>
          {offer.madeFor && (
            <small>
              {t(
                'Clawtray’s QR login was built for {version}. If it fails with this version, run “openclaw channels login”.',
                { version: offer.madeFor },
              )}
            </small>
          )}
        </>
      )}
    </Dialog>
  );
}
