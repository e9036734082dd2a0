// Ways in from the internet: OpenClaw ID's tunnel, and apps connected through the `mcp-relay` plugin. No release that
// has them has been run, so their shapes are from OpenClaw's source, and ask only for an id in each row.
import { z } from 'zod';
import { get } from '../../base/json.ts';
import type { Link } from '../connection/connection.ts';
import { method } from './call.ts';
import { flag, number, optionalRows, powers, rowsOf, text, type Rows } from './shapes.ts';

const invitation = z.object({ inviteId: z.string(), label: text, role: text, status: text });
const people = z.object({
  linked: flag,
  hostname: text,
  ownerDevices: optionalRows(z.object({ devicePub: z.string(), label: text }), 'devicePub'),
  members: optionalRows(
    z.object({ accountId: z.string(), displayName: text, email: text, role: text }),
    'accountId',
  ),
  nodes: optionalRows(
    z.object({
      peerKey: z.string(),
      label: text,
      description: z.object({ caps: powers, commands: powers }).nullish(),
    }),
    'peerKey',
  ),
  invites: optionalRows(invitation, 'inviteId'),
  nodeInvites: optionalRows(invitation, 'inviteId'),
});
export type IdPeople = z.output<typeof people>;
export type Invitation = z.output<typeof invitation>;

const app = z.object({
  grantId: z.string(),
  clientName: text,
  principalLabel: text,
  /** The most scopes that it may use. */
  ceiling: powers,
  createdAt: number,
  revokedAt: z.unknown().optional(),
});

const listPeople = method({
  name: 'openclawId.people',
  reply: z.union([z.object({ link: people.nullable() }).transform(({ link }) => link ?? undefined), people]),
});
// The plugin may be turned on after the hello, so only a call tells whether these are there.
const listApps = method({
  name: 'mcp-relay.grants',
  reply: z.object({ grants: rowsOf(app, 'grantId') }),
  unlisted: true,
});
const revokeApp = method({ name: 'mcp-relay.revoke', params: ['grantId'], unlisted: true });

/** It answers only this computer's operator and the owner's devices. Nothing while the feature is not running. */
export const listIdPeople = (link: Link): Promise<IdPeople | 'not-owner' | undefined> =>
  listPeople(link).catch((error: Error & { details?: { code?: string } }) => {
    if (error.details?.code === 'not_owner') return 'not-owner';
    return /OpenClaw ID is unavailable/.test(error.message) ? undefined : Promise.reject(error);
  });

/** Whether the plugin was on when we connected. */
export const hasConnectedApps = listApps.isAdvertised;

export async function listConnectedApps(link: Link): Promise<Rows<z.output<typeof app>>> {
  const { rows, unknown } = (await listApps(link)).grants;
  return {
    rows: rows.filter(({ revokedAt }) => !revokedAt),
    unknown: unknown.filter(({ raw }) => !get(raw, 'revokedAt')),
  };
}

export const revokeConnectedApp = (link: Link, grantId: string): Promise<void> =>
  revokeApp(link, { grantId });
