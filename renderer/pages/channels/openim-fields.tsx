// What an OpenIM account is made of: a name, its server's two addresses and a token.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { Field } from '../../parts/controls.tsx';

export const OpenImFields = (): VNode => (
  <>
    <Field
      name="account"
      label={t('Account name')}
      hint={t('Such as {example}', { example: 'work' })}
      required
    />
    <Field
      name="wsAddr"
      label={t('WebSocket address')}
      hint={t('Such as {example}', { example: 'wss://im.example.com/msg_gateway' })}
      required
    />
    <Field
      name="apiAddr"
      label={t('API address')}
      hint={t('Such as {example}', { example: 'https://im.example.com/api' })}
      required
    />
    <Field
      name="token"
      label={t('User token')}
      hint={t(
        'It is saved in the config as plain text, not in the keychain: the plugin rewrites it there when it renews it.',
      )}
      secret
      required
    />
  </>
);
