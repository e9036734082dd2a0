// Devices that ask to pair with the gateway.
import { z } from 'zod';
import { SUBJECTS, devicePowers } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { factsOf, type Request } from '../../../common/request.ts';
import { nameOf, namesOf, visible } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { optionalText, requestsFrom, type Fields } from './fields.ts';

const device = z.object({
  deviceId: z.string(),
  displayName: optionalText,
  operatorLabel: optionalText,
  clientId: optionalText,
  role: optionalText,
  roles: z.array(z.string()).default([]),
  scopes: z.array(z.string()).default([]),
});
const pairing = device.extend({
  requestId: z.string(),
  ts: z.number(),
  silent: z.boolean().nullish(),
  isRepair: z.boolean().nullish(),
  platform: optionalText,
  remoteIp: optionalText,
  browserOrigin: optionalText,
  deviceFamily: optionalText,
  clientMode: optionalText,
});
const listing = z.object({ pending: z.unknown(), paired: z.array(device) });

export const DEVICE_FIELDS: Fields<z.output<typeof pairing>> = {
  read: pairing,
  irrelevant: { 'The device’s id is its hash': ['publicKey'] },
};

const LIFETIME_MS = 5 * 60_000;

const rolesOf = ({ role, roles }: z.output<typeof device>): string[] => [
  ...new Set([role ?? [], roles].flat()),
];

function describe(found: z.output<typeof device>): { name: string; roles: string; scopes: string } {
  return {
    name: nameOf(found.operatorLabel || found.displayName || found.clientId || found.deviceId.slice(0, 12)),
    roles: visible(rolesOf(found).join(', ')) || t('none'),
    scopes: visible(found.scopes.join(', ')) || t('none'),
  };
}

/** `onPaired` is given the names of those that are paired, by id. */
export async function listDevices(
  link: Link,
  onPaired: (names: Map<string, string>) => void,
): Promise<Request[]> {
  const { pending, paired } = listing.parse(await link.request('device.pair.list'));
  onPaired(new Map(paired.map((found) => [found.deviceId, describe(found).name])));
  return requestsFrom(pending, DEVICE_FIELDS, (found) => {
    // The gateway is approving it by itself.
    if (found.silent) return undefined;
    const { requestId, deviceId, browserOrigin, isRepair } = found;
    const { name, roles, scopes } = describe(found);
    const page = browserOrigin && t('the web page {origin}', { origin: visible(browserOrigin) });
    const from = [namesOf(found.platform, found.remoteIp), page].filter(Boolean).join(', ');
    const effect = isRepair ? t('It is paired already, and asks for new access.') : undefined;
    const access = t('Role: {roles}. Scopes: {scopes}.', { roles, scopes });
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
      expiresAt: found.ts + LIFETIME_MS > Date.now() ? found.ts + LIFETIME_MS : null,
      renewable: true,
      review: found.scopes.some((scope) => /admin|\*/i.test(scope))
        ? t('It asks for admin scope: full control of the gateway and of the commands it runs.')
        : undefined,
      claims: () => [
        { subject: SUBJECTS.device(deviceId), powers: devicePowers(rolesOf(found), found.scopes) },
      ],
      decide: async ({ verdict }) =>
        void (await link.request(verdict === 'approve' ? 'device.pair.approve' : 'device.pair.reject', {
          requestId,
        })),
    };
  });
}
