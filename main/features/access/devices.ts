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
import { paragraph, type Plain } from './plain.ts';
import { unknownGrant } from './unknown.ts';

export const inWords = (words: string[]): string => visible(clip(words.join(', '), 2000)) || t('none');

export const nodeDetail = (caps: string[], commands: string[]): string =>
  t('Capabilities: {caps}. Commands: {commands}.', { caps: inWords(caps), commands: inWords(commands) });

const idInWords = (id: string): string => t('Device {id}.', { id: nameOf(id.slice(0, 12)) });

function placeInWords({ platform, remoteIp }: Pick<PairedDevice, 'platform' | 'remoteIp'>): string {
  const place = namesOf(platform, remoteIp);
  return place && t('From {place}.', { place });
}

function pairingInWords({ approvedVia: way }: PairedDevice): string {
  if (way === 'silent') return t('The gateway paired it without asking.');
  if (way === 'bootstrap') return t('Paired with a setup code.');
  return way && way !== 'owner' ? t('Paired by: {way}.', { way: nameOf(way) }) : '';
}

export function deviceGrants(link: Link, { paired: { rows, unknown } }: Devices, plain: Plain): Grant[] {
  const known = rows.map((device): Grant => {
    const { deviceId, scopes } = device;
    const roles = rolesOf(device);
    const isOwn = deviceId === link.deviceId();
    return {
      kind: 'device',
      key: [deviceId],
      title: nameOf(deviceName(device)),
      detail: paragraph(
        t('Role: {roles}. Scopes: {scopes}.', { roles: inWords(roles), scopes: inWords(scopes) }),
        idInWords(deviceId),
      ),
      powers: devicePowers(roles, scopes),
      subjects: [SUBJECTS.device(deviceId)],
      goesWith: [SUBJECTS.node(deviceId)],
      since: device.approvedAtMs ?? undefined,
      from: paragraph(pairingInWords(device), placeInWords(device)),
      routine: isOwn,
      revoke: isOwn
        ? t(
            'This device is Clawtray itself. To remove it, run “openclaw devices remove {id}” on the gateway’s computer.',
            {
              id: deviceId,
            },
          )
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
    const ownPolicy =
      commands.includes('system.run') && t('This node has its own command policy, which is not listed here.');
    return {
      kind: 'node',
      key: [nodeId],
      title: nameOf(node.displayName || nodeId.slice(0, 12)),
      detail: paragraph(nodeDetail(caps, commands), idInWords(nodeId), ownPolicy),
      powers: nodePowers(caps, commands),
      subjects: [SUBJECTS.node(nodeId)],
      goesWith: [SUBJECTS.device(nodeId)],
      since: node.approvedAtMs ?? undefined,
      from: placeInWords(node),
      revoke: () => removeNode(link, nodeId),
    };
  });
  return [...known, ...unknown.map((row) => unknownGrant('node', row, plain, (id) => removeNode(link, id)))];
}
