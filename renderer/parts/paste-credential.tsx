import type { VNode } from 'preact';
import { t } from '../../common/i18n.ts';
import { call } from '../bridge.ts';
import { Dialog, Field, Opens } from './controls.tsx';

export const PasteCredential = ({ primary }: { primary?: boolean }): VNode => (
  <Opens
    label={t('Enter the token…')}
    primary={primary}
    dialog={(close) => (
      <Dialog
        title={t('Gateway token or password')}
        close={close}
        submit={{ label: t('Save'), run: ({ value }) => call('pasteCredential', { value: value! }) }}
      >
        <Field
          name="value"
          label={t('Token or password')}
          hint={t('It is kept in the keychain. “openclaw gateway auth-token --show” prints it.')}
          secret
          required
        />
      </Dialog>
    )}
  />
);
