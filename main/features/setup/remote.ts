// What the schema lets through, so that stored settings still open, and no connection could use.
import { FieldError } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { RemoteSettings } from '../../base/settings-schema.ts';

export function checkRemote({ url, sshTarget }: RemoteSettings): void {
  if (url && !URL.canParse(url))
    throw new FieldError('url', t('Enter an address such as wss://host:18789, without a token.'));
  const port = Number(sshTarget.split(':')[1] ?? 22);
  if (port < 1 || port > 65_535) throw new FieldError('sshTarget', t('Enter user@host or user@host:port.'));
}
