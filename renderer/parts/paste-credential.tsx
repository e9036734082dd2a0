import type { VNode } from 'preact';
import { t } from '../../common/i18n.ts';
import { call } from '../bridge.ts';
import { Field, OpensForm } from './controls.tsx';

export const PasteCredential = ({ primary }: { primary?: boolean }): VNode => (
  <OpensForm
    label={t('Enter the token…')}
    primary={primary}
    title={t('Gateway token or password')}
    submit={{ label: t('Save'), run: ({ value }) => call('pasteCredential', { value: value! }) }}
  >
    <Field
      name="value"
      label={t('Token or password')}
      hint={t('The token is saved in the keychain. Run “openclaw gateway auth-token --show” to see it.')}
      secret
      required
    />
  </OpensForm>
);
