import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import {
  KNOWN_CHANNELS,
  OPENIM,
  WECHAT,
  hasChannel,
  knownChannel,
  linksByCode,
} from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import type { MoveStep } from '../../../common/wording/secrets.ts';
import type { ChannelsState } from '../../../main/features/channels/channels.ts';
import type { PluginOffer } from '../../../main/features/channels/plugins/install.ts';
import { call } from '../../bridge.ts';
import { Dialog, Field, type Fields } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Failure, Progress } from '../../parts/layout.tsx';
import { MoveProgress } from '../secrets/move-progress.tsx';
import { Offer } from './missing.tsx';
import { OpenImFields } from './openim-fields.tsx';
import { botTokenHint } from './token-dialog.tsx';

interface Props {
  state: ChannelsState;
  step: MoveStep | null;
  close(): void;
}

export function AddAccountDialog({ state, step, close }: Props): VNode {
  const { channels, installing } = state;
  const choices = [...KNOWN_CHANNELS, ...channels.filter(({ id }) => !knownChannel(id))];
  const [channel, choose] = useState(choices[0]!.id);
  const loaded = hasChannel(state, channel);
  const { value, error } = useLoaded(
    async () => ({ channel, offer: loaded ? undefined : await call('inspectPlugin', { channel }) }),
    [channel, loaded, installing === null],
  );
  const known = value?.channel === channel;
  // The gateway lists the channel before the installation is over.
  const [underWay, setUnderWay] = useState<PluginOffer>();
  const missing =
    underWay ?? (known && !loaded && value.offer && !value.offer.installed ? value.offer : undefined);
  function install(): Promise<void> {
    setUnderWay(missing);
    return call('installPlugin', { channel, spec: missing!.spec }).finally(() => setUnderWay(undefined));
  }
  const takesToken = !linksByCode(channel);
  function add(fields: Fields): Promise<unknown> {
    const { account = '', token = '', wsAddr = '', apiAddr = '' } = fields;
    if (channel === OPENIM) return call('addOpenImAccount', { accountId: account, wsAddr, apiAddr, token });
    const accountId = account || undefined;
    return takesToken ? call('addBot', { channel, accountId, token }) : call('login', { channel, accountId });
  }
  const submit = missing
    ? { label: t('Install'), stay: true, run: install }
    : { label: takesToken ? t('Save') : t('Show the code'), run: add };
  return (
    <Dialog
      title={t('Add an account')}
      close={close}
      submit={known || (error && channel !== OPENIM) ? submit : undefined}
    >
      <Field
        name="channel"
        label={t('Channel')}
        options={choices.map(({ id, label }) => [id, label])}
        changed={choose}
      />
      <Failure text={error} />
      {error && takesToken && channel !== OPENIM && (
        <small>{t('You can still save a token, but it may not be tested.')}</small>
      )}
      {missing ? (
        <Offer offer={missing} installing={installing} />
      ) : channel === OPENIM ? (
        loaded || known ? (
          <OpenImFields />
        ) : (
          !error && <Progress text={t('Loading the plugin’s details…')} />
        )
      ) : (
        <>
          {channel !== WECHAT && (
            <Field
              name="account"
              label={t('Account name')}
              hint={t('Leave it empty for the default account.')}
            />
          )}
          {takesToken && <Field name="token" label={t('Bot token')} hint={botTokenHint()} secret required />}
          <MoveProgress step={step} />
        </>
      )}
    </Dialog>
  );
}
