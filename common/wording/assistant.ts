// The words for the steps of a check, which the window and the command line share.
import { t } from '../i18n.ts';

export type StepId = 'gateway' | 'connection' | 'model' | 'channels' | 'agents';

export const checkStepLabel = (id: StepId): string =>
  ({
    gateway: t('Gateway'),
    connection: t('Connection'),
    model: t('Model'),
    channels: t('Channels'),
    agents: t('Agents'),
  })[id];
