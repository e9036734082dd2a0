// Devices that are paired or ask to be, and the setup code with which a phone pairs.
import { z } from 'zod';
import type { Link } from '../connection/connection.ts';
import { hint, method } from './call.ts';
import { pendingOf, type Fields } from './request-fields.ts';
import { number, powers, rowsOf, strictText, text } from './shapes.ts';

const identity = z.object({ deviceId: z.string(), role: strictText, roles: powers, scopes: powers });

const paired = identity.extend({
  displayName: text,
  operatorLabel: text,
  clientId: text,
  platform: text,
  remoteIp: text,
  approvedVia: text,
  approvedAtMs: number,
});
export type PairedDevice = z.output<typeof paired>;

const request = identity.extend({
  requestId: z.string(),
  ts: z.number(),
  displayName: strictText,
  operatorLabel: strictText,
  clientId: strictText,
  clientMode: strictText,
  silent: z.boolean().nullish(),
  isRepair: z.boolean().nullish(),
  platform: strictText,
  remoteIp: strictText,
  browserOrigin: strictText,
  deviceFamily: strictText,
});
export type DeviceRequest = z.output<typeof request>;

export const DEVICE_FIELDS: Fields<DeviceRequest> = {
  read: request,
  irrelevant: { 'The device’s id is its hash': ['publicKey'] },
};

const listing = z.object({
  pending: pendingOf(DEVICE_FIELDS, 'requestId'),
  paired: rowsOf(paired, 'deviceId'),
});
const code = z.object({
  setupCode: z.string(),
  gatewayUrl: z.string(),
  /** What was granted, which may be less than was asked for. */
  access: strictText,
  expiresAtMs: number,
});

export const listDevices = method({ name: 'device.pair.list', reply: listing });
const approve = method({ name: 'device.pair.approve', params: ['requestId'] });
const reject = method({ name: 'device.pair.reject', params: ['requestId'] });
const remove = method({ name: 'device.pair.remove', params: ['deviceId'] });
const setupCode = method({
  name: 'device.pair.setupCode',
  params: ['bootstrapProfile'],
  optional: ['includeQr'],
  reply: code,
  unlisted: true,
});

export const canListDevices = listDevices.isOffered;
export const onDeviceAsks = hint('device.pair.requested');
export const onDevicesChanged = hint(
  'device.pair.resolved',
  'device.pair.changed',
  'device.pair.setup.completed',
);

export type Devices = z.output<typeof listing>;

export const decideDevice = (link: Link, requestId: string, isApproved: boolean): Promise<void> =>
  (isApproved ? approve : reject)(link, { requestId });

export const removeDevice = (link: Link, deviceId: string): Promise<void> => remove(link, { deviceId });

/** Without a profile, it gives full access. */
export const makeSetupCode = (link: Link, profile?: 'limited' | 'node'): Promise<z.output<typeof code>> =>
  setupCode(link, { includeQr: false, bootstrapProfile: profile });

export const rolesOf = ({ role, roles }: z.output<typeof identity>): string[] => [
  ...new Set([role ?? [], roles].flat()),
];

export const deviceName = (device: PairedDevice | DeviceRequest): string =>
  device.operatorLabel || device.displayName || device.clientId || device.deviceId.slice(0, 12);
