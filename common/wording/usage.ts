// The words about providers and spend that the window and the problems share.
import { t } from '../i18n.ts';

/** Less than a cent is not rounded to nothing. */
export const dollars = (amount: number): string =>
  `$${amount > 0 && amount < 0.01 ? amount.toLocaleString('en-US', { maximumSignificantDigits: 2 }) : amount.toFixed(2)}`;

export const credentialLabel = (status: string): string =>
  new Map(
    Object.entries({
      ok: t('Signed in'),
      static: t('API key'),
      expiring: t('Login expires soon'),
      expired: t('Login expired'),
      missing: t('No credential'),
    }),
  ).get(status) ?? t('unknown');
