// The channels that the config enables and the gateway does not have, and the installing of a plugin for one.
import type { VNode } from 'preact';
import { channelLabel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import {
  canTurnOn,
  installFocus,
  whyMissing,
  type MissingChannel,
} from '../../../common/wording/missing-channels.ts';
import type { PluginOffer } from '../../../main/features/channels/plugins/install.ts';
import { call } from '../../bridge.ts';
import { Action, Dialog } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Facts, Failure, Progress, Row, Section, type PageProps } from '../../parts/layout.tsx';

type Ways = Pick<PageProps, 'go'> & { isRemote: boolean };

export const MissingSection = ({ missing, go, isRemote }: { missing: MissingChannel[] } & Ways): VNode => (
  <Section title={t('Not loaded')}>
    <div class="card list">
      {missing.map((channel) => (
        <Row key={channel.id} id={`missing:${channel.id}`} title={channel.label} note={whyMissing(channel)}>
          {!isRemote && channel.cause === 'not-installed' && (
            <button
              type="button"
              class="primary"
              aria-haspopup="dialog"
              onClick={() => go({ page: 'channels', focus: installFocus(channel.id) })}
            >
              {t('Install…')}
            </button>
          )}
          {!isRemote && canTurnOn(channel.cause) && (
            <Action
              label={t('Turn it on')}
              primary
              run={() => call('turnOnChannel', { channel: channel.id })}
            />
          )}
        </Row>
      ))}
    </div>
  </Section>
);

/** What a person consents to by installing it. */
export const Offer = ({ offer, installing }: { offer: PluginOffer; installing: string | null }): VNode => (
  <>
    <p>
      {t('This needs the plugin {name}. Plugins run inside the gateway, with all the access that it has.', {
        name: offer.name,
      })}
    </p>
    <Facts facts={[[t('Package'), offer.spec], ...offer.capabilities]} />
    {installing !== null && <Progress text={installing} />}
  </>
);

interface Props {
  channel: string;
  installing: string | null;
  close(): void;
}

export function InstallDialog({ channel, installing, close }: Props): VNode {
  const { value: offer, error } = useLoaded(() => call('inspectPlugin', { channel }), [channel]);
  const install = (): Promise<void> => call('installPlugin', { channel, spec: offer!.spec });
  return (
    <Dialog
      title={t('Install the {label} plugin', { label: offer?.name ?? channelLabel(channel) })}
      close={close}
      submit={offer && !offer.installed ? { label: t('Install'), run: install } : undefined}
    >
      <Failure text={error} />
      {offer && <Offer offer={offer} installing={installing} />}
      {!offer && !error && <Progress text={t('Loading the plugin’s details…')} />}
    </Dialog>
  );
}
