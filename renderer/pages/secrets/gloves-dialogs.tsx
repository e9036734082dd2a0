// Adding a secret to gloves, and revoking one.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import { call } from '../../bridge.ts';
import { Dialog, Field, OpensForm, type Fields } from '../../parts/controls.tsx';

const add = ({ name = '', value = '', days }: Fields): Promise<void> =>
  call('addGlovesSecret', {
    name: name.trim(),
    value,
    days: days === 'never' ? days : Number(days) || undefined,
  });

export const AddSecret = ({ agent, close }: { agent: string; close(): void }): VNode => (
  <Dialog title={t('Add a secret to gloves')} close={close} submit={{ label: t('Save'), run: add }}>
    <Field name="name" label={t('Name')} hint={t('For example, db/password')} required />
    <Field
      name="value"
      label={t('Value')}
      hint={t('gloves encrypts the secret for the agent {agent}. Clawtray does not keep a copy.', { agent })}
      lines={2}
      secret
      required
    />
    <Field
      name="days"
      label={t('Expires')}
      options={[
        ['', t('After gloves’ default time')],
        ['1', t('After a day')],
        ...[7, 30, 90, 365].map((days): [string, string] => [`${days}`, t('After {days} days', { days })]),
        ['never', t('Never expires')],
      ]}
    />
  </Dialog>
);

export const RevokeSecret = ({
  name,
  creator,
  agent,
}: Record<'name' | 'creator' | 'agent', string>): VNode => (
  <OpensForm
    label={t('Revoke…')}
    title={t('Revoke {name}', { name })}
    submit={{ label: t('Revoke'), run: () => call('revokeGlovesSecret', { name, creator }) }}
  >
    <p>
      {t(
        'gloves deletes the secret for every agent, and it cannot be recovered. Copies that were already read keep working.',
      )}
    </p>
    {name.startsWith('vault/') && (
      <p>
        {t(
          'This looks like the password of a gloves vault. If you delete it, that vault cannot be opened again.',
        )}
      </p>
    )}
    {creator !== agent && (
      <p>
        {t(
          'Only the secret’s creator can revoke it, so Clawtray does this as {creator}, and gloves records it that way.',
          { creator },
        )}
      </p>
    )}
  </OpensForm>
);
