// The capabilities that paired devices offer to the assistant.
import { z } from 'zod';
import type { Link } from '../connection/connection.ts';
import { hint, method } from './call.ts';
import { pendingOf, type Fields } from './request-fields.ts';
import { number, powers, rowsOf, strictText, text } from './shapes.ts';

const paired = z.object({
  nodeId: z.string(),
  displayName: text,
  platform: text,
  remoteIp: text,
  approvedAtMs: number,
  caps: powers,
  commands: powers,
});

const offer = z.object({
  requestId: z.string(),
  nodeId: z.string(),
  displayName: strictText,
  platform: strictText,
  remoteIp: strictText,
  deviceFamily: strictText,
  modelIdentifier: strictText,
  caps: powers,
  commands: powers,
  permissions: z.record(z.string(), z.unknown()).nullish(),
  requiredApproveScopes: powers,
});
export type NodeRequest = z.output<typeof offer>;

export const NODE_FIELDS: Fields<NodeRequest> = {
  read: offer,
  irrelevant: {
    'The gateway’s bookkeeping': ['ts', 'revision'],
    'What the device says of its software': ['clientId', 'clientMode', 'version', 'coreVersion', 'uiVersion'],
    'The device’s wish to be approved without a prompt, which it does not get': ['silent'],
  },
};

const listing = z.object({ pending: pendingOf(NODE_FIELDS, 'requestId'), paired: rowsOf(paired, 'nodeId') });

export const listNodes = method({ name: 'node.pair.list', reply: listing });
const approve = method({ name: 'node.pair.approve', params: ['requestId'] });
const reject = method({ name: 'node.pair.reject', params: ['requestId'] });
const remove = method({ name: 'node.pair.remove', params: ['nodeId'] });

export const canListNodes = listNodes.isOffered;
export const onNodeAsks = hint('node.pair.requested');
export const onNodesChanged = hint('node.pair.resolved');

export type Nodes = z.output<typeof listing>;

export const decideNode = (link: Link, requestId: string, isApproved: boolean): Promise<void> =>
  (isApproved ? approve : reject)(link, { requestId });

export const removeNode = (link: Link, nodeId: string): Promise<void> => remove(link, { nodeId });
