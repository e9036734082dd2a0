// What an OpenIM account is made of: a name, its server's two addresses and a token.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { Field } from '../../parts/controls.tsx';

const field = (name: string, label: string, example: string): VNode => (
  <Field name={name} label={label} hint={t('Such as {example}', { example })} required />
);

export const OpenImFields = (): VNode => (
  <>
    {field('account', t('Account name'), 'work')}
    {field('wsAddr', t('WebSocket address'), 'wss://im.example.com/msg_gateway')}
    {field('apiAddr', t('API address'), 'https://im.example.com/api')}
    <Field
      name="token"
      label={t('User token')}
      hint={t(
        'This token is saved in the config as plain text, because the plugin rewrites it there each time it renews it.',
      )}
      secret
      required
    />
  </>
);
