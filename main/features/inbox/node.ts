// The capabilities that a paired device offers to the assistant.
import { SUBJECTS, nodePowers } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { factsOf, type Request } from '../../../common/request.ts';
import { nameOf, namesOf, visible } from '../../../common/text.ts';
import { decideNode, type NodeRequest, type Nodes } from '../../openclaw/api/nodes.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { requestsFrom } from './fields.ts';

function nodeRequest(link: Link, found: NodeRequest): Request {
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
      ? t('This needs admin scope, because the assistant could run programs on that device.')
      : undefined,
    claims: () => [{ subject: SUBJECTS.node(nodeId), powers: nodePowers(found.caps, found.commands) }],
    decide: ({ verdict }) => decideNode(link, requestId, verdict === 'approve'),
  };
}

export const nodeRequests = (link: Link, { pending }: Nodes): Request[] =>
  requestsFrom(pending, {
    kind: 'node',
    describe: (found) => nodeRequest(link, found),
    deny: (id) => decideNode(link, id, false),
  });
