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
      {!offer && !error && <Progress text={t('Looking at the plugin…')} />}
      {offer && (
        <>
          {offer.added.length ? (
            <Banner
              tone="warning"
              title={t('This release asks for more')}
              text={offer.added.map(([kind, names]) => `${kind}: ${names}`).join('; ')}
            />
          ) : (
            <p>{t('This release declares no new capabilities.')}</p>
          )}
          <Facts
            facts={[
              [t('Package'), name ?? ''],
              [t('Versions'), `${version} → ${offer.version}`],
              ...offer.capabilities,
            ]}
          />
          <p>
            {t('A plugin runs inside the gateway, with all of its access.')}{' '}
            {!incompatibility &&
              t('Its accounts reconnect. If one does not, {version} is put back.', {
                version: version ?? '?',
              })}{' '}
            {!pinned &&
              t(
                'It is then pinned: “openclaw plugins update --all” may pass it over, and Clawtray will still offer updates.',
              )}
          </p>
          {offer.madeFor && (
            <small>
              {t(
                'Linking by QR code here was made for {version}. Should it fail with this release, run “openclaw channels login”.',
                { version: offer.madeFor },
              )}
            </small>
          )}
        </>
      )}
    </Dialog>
  );
}
