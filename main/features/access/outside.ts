// Access from the internet: through OpenClaw ID's tunnel, and for apps that the `mcp-relay` plugin has connected.
import { devicePowers, nodePowers } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import type { AccessKind } from '../../../common/wording/access.ts';
import {
  listConnectedApps,
  listIdPeople,
  revokeConnectedApp,
  type Invitation,
} from '../../openclaw/api/outside-access.ts';
import type { Rows } from '../../openclaw/api/shapes.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { inWords, nodeDetail } from './devices.ts';
import type { Grant } from './grant.ts';
import { paragraph, type Plain } from './plain.ts';
import { placeholder, unknownGrant } from './unknown.ts';

type Described = Pick<Grant, 'title' | 'detail' | 'powers' | 'headline'> & { id: string };

const GROUP = 'OpenClaw ID';
/** An invitation in any other state, known or not, may still let someone in. */
const ENDED = /^(accepted|approved|redeemed|used|denied|revoked|cancell?ed|expired)$/;

/** Nothing while it is off. */
export async function readOpenClawId(link: Link, plain: Plain): Promise<Grant[] | undefined> {
  const people = await listIdPeople(link);
  if (people === 'not-owner') {
    const why = t('The gateway shares this list only on its own computer and with its owner’s devices.');
    return [placeholder('device', GROUP, t('People with access through OpenClaw ID cannot be listed'), why)];
  }
  if (!people || people.linked === false) return undefined;
  // The gateway takes a removal only with the signature of an owner's device.
  const revoke = t('Revoke it in OpenClaw’s dashboard, on one of the owner’s devices.');

  const grantsOf = <Row>(
    kind: AccessKind,
    list: string,
    { rows, unknown }: Rows<Row>,
    describe: (row: Row) => Described | undefined,
  ): Grant[] =>
    [
      ...rows.flatMap((row) => describe(row) ?? []).map(({ id, ...rest }) => ({ kind, key: [id], ...rest })),
      ...unknown.map((row) => unknownGrant(kind, row, plain)),
    ].map((grant) => ({ ...grant, key: [GROUP, list, ...grant.key], group: GROUP, revoke }));

  function invitation({ inviteId: id, label, role, status }: Invitation): Described | undefined {
    if (ENDED.test(status ?? '')) return undefined;
    const name = plain(label || id.slice(0, 12), 60);
    const isPending = status === 'pending';
    return {
      id,
      title: t('The invitation “{name}”', { name }),
      detail: paragraph(
        isPending
          ? t('Someone has used this invitation and is waiting for your approval in the dashboard.')
          : t('Anyone who has the link can ask to join.'),
        role && t('Role: {role}.', { role: plain(role, 60) }),
      ),
      powers: [...devicePowers(role ? [role] : [], []), ...(isPending ? ['pending'] : [])],
      headline: isPending
        ? t('Someone asks to join with the invitation “{name}”', { name })
        : t('The invitation “{name}” was created', { name }),
    };
  }

  const address = plain(people.hostname ?? GROUP, 200);
  return [
    {
      kind: 'device',
      key: [GROUP],
      group: GROUP,
      title: address,
      detail: t('A tunnel through which the gateway can be reached from the internet.'),
      headline: t('The gateway can now be reached from the internet, at {address}', { address }),
      revoke: t('To turn it off, set {setting} in the config.', {
        setting: 'gateway.openclawId.enabled: false',
      }),
    },
    ...grantsOf('device', 'owner', people.ownerDevices, ({ devicePub: id, label }) => ({
      id,
      title: plain(label || id, 60),
      detail: t('One of the owner’s devices. It controls the gateway, and can let others in.'),
    })),
    ...grantsOf('sender', 'member', people.members, ({ accountId: id, displayName, email, role }) => ({
      id,
      title: displayName ? `${plain(displayName, 60)} (${plain(email ?? id, 60)})` : plain(email ?? id, 60),
      detail: `${t('A member, who can use the gateway from the internet.')} ${t('Role: {role}.', { role: plain(role ?? t('unknown'), 60) })}`,
      powers: devicePowers(role ? [role] : [], []),
    })),
    ...grantsOf('node', 'node', people.nodes, ({ peerKey: id, label, description }) => {
      const { caps = [], commands = [] } = description ?? {};
      return {
        id,
        title: plain(label || id, 60),
        detail: nodeDetail(caps, commands),
        powers: nodePowers(caps, commands),
      };
    }),
    ...grantsOf('sender', 'invitation', people.invites, invitation),
    ...grantsOf('node', 'invitation', people.nodeInvites, invitation),
  ];
}

export async function readConnectedApps(link: Link, plain: Plain): Promise<Grant[]> {
  const { rows, unknown } = await listConnectedApps(link);
  const revoke = (id: string): Promise<void> => revokeConnectedApp(link, id);
  const known = rows.map(({ grantId, clientName, principalLabel, ceiling, createdAt }): Grant => {
    const name = plain(clientName || grantId, 60);
    return {
      kind: 'device',
      key: [grantId],
      title: name,
      detail: paragraph(
        t('An outside app that uses the gateway through MCP. Scopes: {scopes}.', {
          scopes: inWords(ceiling),
        }),
        principalLabel && t('It acts for {name}.', { name: plain(principalLabel, 60) }),
      ),
      powers: devicePowers([], ceiling),
      headline: t('The app {name} can now use the gateway', { name }),
      since: createdAt ?? undefined,
      revoke: () => revoke(grantId),
    };
  });
  return [...known, ...unknown.map((row) => unknownGrant('device', row, plain, revoke))].map((grant) => ({
    ...grant,
    key: ['app', ...grant.key],
    group: t('Connected apps'),
  }));
}
