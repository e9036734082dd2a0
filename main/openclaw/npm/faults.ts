// Why the registry's helper failed, and what to do about it.
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import type { Fault } from './contract.ts';

function ofConfig(code: string): string {
  if (code === 'ENOTCACHED') return t('npm is set to work offline. Run “npm config delete offline”.');
  if (code === 'ERR_INVALID_AUTH')
    return t('A login in ~/.npmrc does not name its registry. Run “npm config fix”.');
  if (code === 'ERR_INVALID_URL')
    return t(
      'A registry in npm’s settings is not a web address. Check ~/.npmrc, and any variable that it names.',
    );
  return t('npm’s settings cannot be read ({cause}). Check ~/.npmrc, and the files that it names.', {
    cause: code,
  });
}

function ofRequest(cause: string, host: string, name: string): string {
  if (cause === 'E404')
    return t('{host} does not have {name}. Set another registry in ~/.npmrc.', { host, name });
  if (/^E(401|403|OTP|AUTH\w+)$/.test(cause))
    return t(
      '{host} refused access to {name} ({cause}). Check its login in ~/.npmrc, and any variable that it names.',
      { host, name, cause },
    );
  if (/CERT|_SIGNATURE/.test(cause))
    return t(
      'The certificate of {host} is not trusted ({cause}). Set “cafile” in ~/.npmrc to its certificate authority.',
      {
        host,
        cause,
      },
    );
  if (cause === 'EINTEGRITY')
    return t('The download of {name} does not match its checksum, and was discarded. Try again.', { name });
  if (['FETCH_ERROR', 'ENOVERSIONS', 'EFBIG'].includes(cause))
    return t('{host} does not appear to be an npm registry ({cause}). Check the registry in ~/.npmrc.', {
      host,
      cause,
    });
  return t(
    '{host} could not be reached ({cause}). Check the connection, or the registry and the proxy in ~/.npmrc.',
    { host, cause },
  );
}

/** `name` is the package that was asked for. */
export function faultWords({ stage, code, host = '' }: Fault, name: string): string {
  const cause = nameOf(code);
  if (stage === 'config') return ofConfig(cause);
  if (stage === 'request') return ofRequest(cause, nameOf(host), name);
  return t('{name} could not be unpacked ({cause}). Check that the disk has room, and try again.', {
    name,
    cause,
  });
}
