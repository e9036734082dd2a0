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
      hint={t('gloves encrypts it for the agent {agent}. Clawtray stores no copy.', { agent })}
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
        'gloves deletes it for every agent, and it cannot be brought back. A copy that was already read keeps working.',
      )}
    </p>
    {name.startsWith('vault/') && (
      <p>
        {t(
          'gloves keeps a vault’s password under such a name. Without it, that vault cannot be opened again.',
        )}
      </p>
    )}
    {creator !== agent && (
      <p>{t('Only its creator may revoke it, so this is done and recorded as {creator}.', { creator })}</p>
    )}
  </OpensForm>
);
