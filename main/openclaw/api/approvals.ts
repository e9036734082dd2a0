// Requests to approve a command, a plugin's action or a change that OpenClaw's system agent proposes.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { Unsupported } from '../../runtime/resource.ts';
import type { Link } from '../connection/connection.ts';
import { hint, method } from './call.ts';
import { pendingOf, type Fields, type Pending } from './request-fields.ts';
import { number, optionalObject, strictText, strictTexts, text, visibleText } from './shapes.ts';

const knownScope = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('payment'), amount: visibleText, currency: visibleText, target: visibleText }),
  z.object({
    kind: z.literal('message-send'),
    target: visibleText,
    recipientCount: z.number(),
    recipients: z.array(visibleText).default([]),
    audience: z.enum(['internal', 'external']).optional(),
  }),
  z.object({
    kind: z.literal('external-post'),
    target: visibleText,
    visibility: z.enum(['public', 'restricted']),
  }),
  z.object({
    kind: z.literal('standing-grant'),
    automation: visibleText,
    command: visibleText,
    expiresInDays: z.number().optional(),
  }),
]);

/** The payment, message, post or standing grant that an approval is for. */
export const scopeSchema = z.union([
  knownScope,
  z
    .unknown()
    .transform((raw) => (raw == null ? undefined : { kind: 'unknown' as const, raw: JSON.stringify(raw) })),
]);
export type ApprovalScope = z.output<typeof scopeSchema>;

const anyRequest = z.object({
  agentId: strictText,
  sessionKey: strictText,
  turnSourceChannel: strictText,
  turnSourceAccountId: text,
  turnSourceTo: strictText,
  allowedDecisions: strictTexts,
  scope: scopeSchema.optional(),
});

const commandRequest = anyRequest.extend({
  command: z.string(),
  commandArgv: strictTexts,
  systemRunPlan: z.object({ argv: strictTexts }).nullish(),
  resolvedPath: strictText,
  cwd: strictText,
  host: strictText,
  nodeId: strictText,
  envKeys: strictTexts,
  warningText: strictText,
  commandAnalysis: z
    .object({
      commandCount: z.number().default(1),
      nestedCommandCount: z.number().default(0),
      riskKinds: strictTexts,
      warningLines: strictTexts,
    })
    .nullish(),
});
export type CommandRequest = z.output<typeof commandRequest>;

const proposal = anyRequest.extend({
  title: strictText,
  description: strictText,
  detail: strictText,
  command: strictText,
  severity: strictText,
  pluginId: strictText,
  toolName: strictText,
  mcpTool: z.object({ server: visibleText, tool: visibleText }).nullish(),
  /** What OpenClaw's policy takes the action for, where `toolName` is only what it is called. */
  policySubject: z.object({ pluginKey: z.string(), tool: strictText, mcpServer: strictText }).nullish(),
  externalResolution: z.object({ label: visibleText }).nullish(),
  placementGrant: z
    .object({ command: visibleText, approvalScope: visibleText, nodeId: visibleText, cwd: visibleText })
    .nullish(),
});
export type Proposal = z.output<typeof proposal>;

export type ApprovalKind = 'exec' | 'plugin' | 'system-agent';
export type Decision = 'allow-once' | 'allow-always' | 'deny';

export interface Approval<T = z.output<typeof anyRequest>> {
  id: string;
  approvalKind?: string | null;
  expiresAtMs: number;
  request: T;
}

const approvalOf = <T extends z.ZodType>(request: T): z.ZodType<Approval<z.output<T>>> =>
  z.object({ id: z.string(), approvalKind: strictText, expiresAtMs: z.number(), request }) as never;

const IRRELEVANT_TO_ALL = {
  'The gateway’s bookkeeping': ['createdAtMs', 'request.sessionId', 'request.runId', 'request.toolCallId'],
  'Where in the chat the gateway posts its own prompt': ['request.turnSourceThreadId'],
};

export const COMMAND_FIELDS: Fields<Approval<CommandRequest>> = {
  read: approvalOf(commandRequest),
  irrelevant: {
    ...IRRELEVANT_TO_ALL,
    'The gateway copies them to fields that are shown, or made them from those': [
      'request.commandPreview',
      'request.commandSpans',
      'request.unavailableDecisions',
      'request.systemRunBinding',
      'request.systemRunPlan.commandText',
      'request.systemRunPlan.commandPreview',
      'request.systemRunPlan.cwd',
      'request.systemRunPlan.agentId',
      'request.systemRunPlan.sessionKey',
      'request.cronExecutionSource',
      'request.cronOperationBinding',
    ],
    'The policy that made it ask, which approving does not change': [
      'request.security',
      'request.ask',
      'request.systemRunPlan.policySnapshot',
    ],
    'A script’s hash, which only narrows the approval': ['request.systemRunPlan.mutableFileOperand'],
  },
};

export const PROPOSAL_FIELDS: Fields<Approval<Proposal>> = {
  read: approvalOf(proposal),
  irrelevant: {
    ...IRRELEVANT_TO_ALL,
    'Other ways to give the allowed decisions': ['request.actions', 'request.externalResolution.decisions'],
    'They tie the approval to this one proposal or session, and so only narrow it': [
      'request.proposalHash',
      'request.placementGrant.pluginId',
      'request.placementGrant.agentId',
      'request.placementGrant.sessionKey',
      'request.placementGrant.sessionId',
      'request.placementGrant.pairingGeneration',
      'request.placementGrant.environmentId',
      'request.placementGrant.ownerEpoch',
      'request.placementGrant.placementGeneration',
    ],
  },
};

const proposals = pendingOf(PROPOSAL_FIELDS, 'id');
const LISTS = {
  exec: method({ name: 'exec.approval.list', reply: pendingOf(COMMAND_FIELDS, 'id') }),
  plugin: method({ name: 'plugin.approval.list', reply: proposals }),
  'system-agent': method({ name: 'openclaw.approval.list', reply: proposals }),
};
const resolve = method({
  name: 'approval.resolve',
  params: ['id', 'kind', 'decision'],
  reply: z.object({ applied: z.boolean() }),
});
const record = z.object({
  createdAtMs: number,
  status: z.string(),
  decision: text,
  reason: text,
  resolver: optionalObject({ kind: z.string(), id: text }),
});
const get = method({ name: 'approval.get', params: ['id'], reply: z.object({ approval: record }) });
const RESOLVE_ONE_KIND = {
  exec: method({ name: 'exec.approval.resolve', params: ['id', 'decision'] }),
  plugin: method({ name: 'plugin.approval.resolve', params: ['id', 'decision'] }),
};

export const onApprovalsChanged = {
  exec: hint('exec.approval.requested', 'exec.approval.resolved'),
  plugin: hint('plugin.approval.requested', 'plugin.approval.resolved'),
  'system-agent': hint('openclaw.approval.requested', 'openclaw.approval.resolved'),
};

export const canListApprovals = (link: Link, kind: ApprovalKind): boolean => LISTS[kind].isOffered(link);

export const listCommandApprovals = LISTS.exec;

export const listProposalApprovals = (
  link: Link,
  kind: Exclude<ApprovalKind, 'exec'>,
): Promise<Pending<Approval<Proposal>>> => LISTS[kind](link);

/** The gateway keeps one for 30 days after it has ended. */
export const readApproval = async (link: Link, id: string): Promise<z.output<typeof record>> =>
  (await get(link, { id })).approval;

export async function resolveApproval(
  link: Link,
  kind: ApprovalKind,
  id: string,
  decision: Decision,
): Promise<void> {
  try {
    // The first answer wins, and a later one is reported as a success that was not applied.
    const { applied } = await resolve(link, { id, kind, decision });
    if (!applied) throw new Error(t('The request was already answered elsewhere, and that answer applies.'));
  } catch (error) {
    if (!(error instanceof Unsupported) || kind === 'system-agent') throw error;
    await RESOLVE_ONE_KIND[kind](link, { id, decision });
  }
}
