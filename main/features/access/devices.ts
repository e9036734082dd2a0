// Paired devices, and the capabilities that nodes offer the assistant.
import { z } from 'zod';
import { SUBJECTS, devicePowers, nodePowers } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { clip, nameOf, namesOf, visible } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Grant } from './grant.ts';

const text = z.string().nullish();
const names = z.array(z.string()).nullish();
const paired = z.object({
  displayName: text,
  clientId: text,
  platform: text,
  remoteIp: text,
  approvedAtMs: z.number().nullish(),
});
const deviceList = z.object({
  paired: z.array(
    paired.extend({
      deviceId: z.string(),
      operatorLabel: text,
      approvedVia: text,
      role: text,
      roles: names,
      scopes: names,
    }),
  ),
});
const nodeList = z.object({
  paired: z.array(paired.extend({ nodeId: z.string(), caps: names, commands: names })),
});

const inWords = (words: string[]): string => visible(clip(words.join(', '), 2000)) || t('none');

function whence({ platform, remoteIp }: z.output<typeof paired>, approvedVia?: string | null): string {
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

/** `ownId` is Clawtray's, where it is a paired device itself. */
export async function readDevices(link: Link, ownId: string | undefined): Promise<Grant[]> {
  return deviceList.parse(await link.request('device.pair.list')).paired.map((device): Grant => {
    const { deviceId } = device;
    const roles = [...new Set([device.role ?? [], device.roles ?? []].flat())];
    const scopes = device.scopes ?? [];
    const name = nameOf(
      device.operatorLabel || device.displayName || device.clientId || deviceId.slice(0, 12),
    );
    const isOwn = deviceId === ownId;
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
        : async () => void (await link.request('device.pair.remove', { deviceId })),
    };
  });
}

export async function readNodes(link: Link): Promise<Grant[]> {
  return nodeList.parse(await link.request('node.pair.list')).paired.map((node): Grant => {
    const { nodeId } = node;
    const [caps, commands] = [node.caps ?? [], node.commands ?? []];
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
      revoke: async () => void (await link.request('node.pair.remove', { nodeId })),
    };
  });
}
