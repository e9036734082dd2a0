// The capabilities that a paired device offers to the assistant.
import { z } from 'zod';
import { SUBJECTS, nodePowers } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { factsOf, type Request } from '../../../common/request.ts';
import { nameOf, namesOf, visible } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { optionalText, requestsFrom, type Fields } from './fields.ts';

const names = z.array(z.string()).default([]);
const offer = z.object({
  requestId: z.string(),
  nodeId: z.string(),
  displayName: optionalText,
  platform: optionalText,
  remoteIp: optionalText,
  deviceFamily: optionalText,
  modelIdentifier: optionalText,
  caps: names,
  commands: names,
  permissions: z.record(z.string(), z.unknown()).nullish(),
  requiredApproveScopes: names,
});
const listing = z.object({ pending: z.unknown() });

export const NODE_FIELDS: Fields<z.output<typeof offer>> = {
  read: offer,
  irrelevant: {
    'The gateway’s bookkeeping': ['ts', 'revision'],
    'What the device says of its software': ['clientId', 'clientMode', 'version', 'coreVersion', 'uiVersion'],
    'The device’s wish to be approved without a prompt, which it does not get': ['silent'],
  },
};

export async function listNodes(link: Link): Promise<Request[]> {
  const { pending } = listing.parse(await link.request('node.pair.list'));
  return requestsFrom(pending, NODE_FIELDS, (found) => {
    const { requestId, nodeId, displayName, requiredApproveScopes } = found;
    const caps = visible(found.caps.join(', ')) || t('none');
    const commands = visible(found.commands.join(', ')) || t('none');
    const held = Object.entries(found.permissions ?? {}).flatMap(([name, granted]) => (granted ? name : []));
    const permissions = visible(held.join(', '));
    const offered = t('Capabilities: {caps}. Commands: {commands}.', { caps, commands });
    return {
      kind: 'node',
      key: [requestId, nodeId, caps, commands, permissions],
      title: t('{name} offers its capabilities to your assistant', {
        name: nameOf(displayName || nodeId.slice(0, 12)),
      }),
      detail: permissions ? `${offered} ${t('Permissions: {permissions}.', { permissions })}` : offered,
      facts: factsOf(
        [t('Capabilities'), caps],
        [t('Commands'), commands],
        [t('Permissions'), permissions],
        [t('From'), namesOf(found.platform, found.remoteIp)],
        [t('Device'), namesOf(nodeId.slice(0, 16), found.deviceFamily, found.modelIdentifier)],
      ),
      expiresAt: null,
      review: requiredApproveScopes.includes('operator.admin')
        ? t('It takes admin scope to approve: the assistant could run programs on that device.')
        : undefined,
      claims: () => [{ subject: SUBJECTS.node(nodeId), powers: nodePowers(found.caps, found.commands) }],
      decide: async ({ verdict }) =>
        void (await link.request(verdict === 'approve' ? 'node.pair.approve' : 'node.pair.reject', {
          requestId,
        })),
    };
  });
}
