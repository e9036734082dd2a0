// Devices that ask to pair with the gateway.
import { SUBJECTS, devicePowers } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { factsOf, type Request } from '../../../common/request.ts';
import { nameOf, namesOf, visible } from '../../../common/text.ts';
import { toOurTime } from '../../openclaw/api/clock.ts';
import {
  decideDevice,
  deviceName,
  rolesOf,
  type DeviceRequest,
  type Devices,
} from '../../openclaw/api/devices.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { requestsFrom } from './fields.ts';

const LIFETIME_MS = 5 * 60_000;

function deviceRequest(link: Link, found: DeviceRequest): Request | undefined {
  // The gateway is approving it by itself.
  if (found.silent) return undefined;
  const { requestId, deviceId, browserOrigin, isRepair } = found;
  const name = nameOf(deviceName(found));
  const roles = visible(rolesOf(found).join(', ')) || t('none');
  const scopes = visible(found.scopes.join(', ')) || t('none');
  const page = browserOrigin && t('the web page {origin}', { origin: visible(browserOrigin) });
  const from = [namesOf(found.platform, found.remoteIp), page].filter(Boolean).join(', ');
  const effect = isRepair ? t('This device is already paired, and asks for more access.') : undefined;
  const access = t('Role: {roles}. Scopes: {scopes}.', { roles, scopes });
  const expiresAt = toOurTime(link, found.ts + LIFETIME_MS);
  return {
    kind: 'device',
    key: [requestId, deviceId, roles, scopes, page],
    title: t('{name} wants to pair', { name }),
    detail: [effect, access, from && `(${from})`].filter(Boolean).join(' '),
    effect,
    facts: factsOf(
      [t('Role'), roles],
      [t('Scopes'), scopes],
      [t('From'), from || t('unknown')],
      [t('Device'), namesOf(deviceId.slice(0, 16), found.deviceFamily)],
      [t('Program'), namesOf(found.clientId, found.clientMode)],
    ),
    expiresAt: expiresAt > Date.now() ? expiresAt : null,
    renewable: true,
    review: found.scopes.some((scope) => /admin|\*/i.test(scope))
      ? t('This device asks for admin scope: full control of the gateway and the commands that it runs.')
      : undefined,
    asker: JSON.stringify([SUBJECTS.device(deviceId), roles, scopes]),
    claims: () => [
      { subject: SUBJECTS.device(deviceId), powers: devicePowers(rolesOf(found), found.scopes) },
    ],
    decide: ({ verdict }) => decideDevice(link, requestId, verdict === 'approve'),
  };
}

export const deviceRequests = (link: Link, { pending }: Devices): Request[] =>
  requestsFrom(pending, {
    kind: 'device',
    describe: (found) => deviceRequest(link, found),
    deny: (id) => decideDevice(link, id, false),
  });
