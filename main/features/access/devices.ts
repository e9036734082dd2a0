// Paired devices, and the capabilities that nodes offer the assistant.
import { SUBJECTS, devicePowers, nodePowers } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { clip, nameOf, namesOf, visible } from '../../../common/text.ts';
import {
  deviceName,
  removeDevice,
  rolesOf,
  type Devices,
  type PairedDevice,
} from '../../openclaw/api/devices.ts';
import { removeNode, type Nodes } from '../../openclaw/api/nodes.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Grant } from './grant.ts';
import type { Plain } from './plain.ts';
import { unknownGrant } from './unknown.ts';

export const inWords = (words: string[]): string => visible(clip(words.join(', '), 2000)) || t('none');

function whence(
  { platform, remoteIp }: Pick<PairedDevice, 'platform' | 'remoteIp'>,
  approvedVia?: string | null,
): string {
  const place = namesOf(platform, remoteIp);
  const ways = new Map([
    ['silent', t('The gateway paired it without asking.')],
    ['bootstrap', t('It used a setup code.')],
  ]);
  const other =
    approvedVia && approvedVia !== 'owner' && t('Paired by: {way}.', { way: nameOf(approvedVia) });
  return [ways.get(approvedVia ?? '') ?? other, place && t('From {place}.', { place })]
    .filter(Boolean)
    .join(' ');
}

export function deviceGrants(link: Link, { paired: { rows, unknown } }: Devices, plain: Plain): Grant[] {
  const known = rows.map((device): Grant => {
    const { deviceId, scopes } = device;
    const roles = rolesOf(device);
    const name = nameOf(deviceName(device));
    const isOwn = deviceId === link.deviceId();
    return {
      kind: 'device',
      key: [deviceId],
      title: name,
      detail: [
        t('Role: {roles}. Scopes: {scopes}.', { roles: inWords(roles), scopes: inWords(scopes) }),
        t('Device {id}.', { id: nameOf(deviceId.slice(0, 12)) }),
      ].join(' '),
      powers: devicePowers(roles, scopes),
      subjects: [SUBJECTS.device(deviceId)],
      since: device.approvedAtMs ?? undefined,
      from: whence(device, device.approvedVia),
      routine: isOwn,
      revoke: isOwn
        ? t('It is this Clawtray. On the gateway’s computer, run “openclaw devices remove {id}”.', {
            id: deviceId,
          })
        : () => removeDevice(link, deviceId),
    };
  });
  return [
    ...known,
    ...unknown.map((row) => unknownGrant('device', row, plain, (id) => removeDevice(link, id))),
  ];
}

export function nodeGrants(link: Link, { paired: { rows, unknown } }: Nodes, plain: Plain): Grant[] {
  const known = rows.map((node): Grant => {
    const { nodeId, caps, commands } = node;
    const name = nameOf(node.displayName || nodeId.slice(0, 12));
    const runsCommands = commands.includes('system.run');
    return {
      kind: 'node',
      key: [nodeId],
      title: name,
      detail: [
        t('Capabilities: {caps}. Commands: {commands}.', {
          caps: inWords(caps),
          commands: inWords(commands),
        }),
        t('Device {id}.', { id: nameOf(nodeId.slice(0, 12)) }),
        ...(runsCommands ? [t('It keeps a command policy of its own, which is not listed here.')] : []),
      ].join(' '),
      powers: nodePowers(caps, commands),
      subjects: [SUBJECTS.node(nodeId)],
      since: node.approvedAtMs ?? undefined,
      from: whence(node),
      revoke: () => removeNode(link, nodeId),
    };
  });
  return [...known, ...unknown.map((row) => unknownGrant('node', row, plain, (id) => removeNode(link, id)))];
}
