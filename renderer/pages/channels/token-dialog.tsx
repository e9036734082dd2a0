// Gives an account its token, or a new one.
import type { VNode } from 'preact';
import { OPENIM } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import type { Account, Channel } from '../../../main/features/channels/health.ts';
import { call } from '../../bridge.ts';
import { Dialog, Field, type Fields } from '../../parts/controls.tsx';
import { MoveProgress } from '../secrets/move-progress.tsx';
import type { MoveStep } from '../../../common/wording/secrets.ts';

interface Props {
  channel: Channel;
  account: Account;
  step: MoveStep | null;
  close(): void;
}

export const botTokenHint = (): string =>
  t('The token is saved in the keychain, unless the chat service rejects it.');

export function TokenDialog({ channel: { id: channel, label }, account, step, close }: Props): VNode {
  const accountId = account.id;
  const save = ({ token = '' }: Fields): Promise<unknown> =>
    channel === OPENIM
      ? call('setOpenImToken', { accountId, token })
      : call('setBotToken', { channel, accountId, token });
  return (
    <Dialog
      title={t('Token for {channel} ({name})', { channel: label, name: account.name })}
      close={close}
      submit={{ label: t('Save'), run: save }}
    >
      <Field
        name="token"
        label={t('New token')}
        hint={
          channel === OPENIM
            ? t('The token is saved in the config, where the plugin renews it.')
            : botTokenHint()
        }
        secret
        required
      />
      <MoveProgress step={step} />
    </Dialog>
  );
}
