// What a plugin wants to do, and changes that OpenClaw's system agent proposes. Both have this shape.
import { z } from 'zod';
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { factsOf, reviewFor, type Request, type RequestView } from '../../../common/request.ts';
import { nameOf, visible, visibleLines } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import {
  IRRELEVANT_TO_APPROVALS,
  alterationsIn,
  answerable,
  approvalOf,
  approvalRequest,
  type Approval,
} from './approval.ts';
import { optionalText, requestsFrom, visibleText, type Fields } from './fields.ts';

const proposal = approvalRequest.extend({
  title: optionalText,
  description: optionalText,
  detail: optionalText,
  command: optionalText,
  severity: optionalText,
  pluginId: optionalText,
  toolName: optionalText,
  mcpTool: z.object({ server: visibleText, tool: visibleText }).nullish(),
  externalResolution: z.object({ label: visibleText }).nullish(),
  placementGrant: z
    .object({ command: visibleText, approvalScope: visibleText, nodeId: visibleText, cwd: visibleText })
    .nullish(),
});
type Proposal = z.output<typeof proposal>;

export const PROPOSAL_FIELDS: Fields<Approval<Proposal>> = {
  read: approvalOf(proposal),
  irrelevant: {
    ...IRRELEVANT_TO_APPROVALS,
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

function describeProposal(request: Proposal, asker: string): Omit<RequestView, 'expiresAt'> {
  const { title, description, detail, command, severity, agentId, mcpTool, placementGrant } = request;
  // The system agent repeats its description as the command.
  const text = [title, description, detail, command !== description && command].filter(Boolean).join('\n');
  const tool = [request.toolName && visible(request.toolName), mcpTool && `${mcpTool.server}/${mcpTool.tool}`]
    .filter(Boolean)
    .join(', ');
  const summary = visible(text.replaceAll('\n', ' — '));
  return {
    kind: 'plugin',
    title: t('{asker} asks for approval', { asker }),
    detail: tool ? t('{summary} (tool {tool})', { summary, tool }) : summary,
    quote: visibleLines(text),
    facts: factsOf(
      [t('From'), asker],
      [t('Tool'), tool],
      [t('Agent'), agentId && nameOf(agentId)],
      [t('Severity'), severity && nameOf(severity)],
      [
        t('“Always allow” covers'),
        placementGrant && t('{command} ({approvalScope}) on node {nodeId}, in {cwd}', placementGrant),
      ],
    ),
    review: reviewFor(
      !['info', 'warning'].includes(severity ?? 'info') && t('The plugin marks this as critical.'),
      request.externalResolution &&
        t('The plugin wants it approved its own way: {label}', request.externalResolution),
      ...alterationsIn(`${text} ${tool}`),
    ),
  };
}

export async function listProposals(link: Link, kind: 'plugin' | 'system-agent'): Promise<Request[]> {
  const method = kind === 'plugin' ? 'plugin.approval.list' : 'openclaw.approval.list';
  return requestsFrom(await link.request(method), PROPOSAL_FIELDS, (approval) => {
    const { pluginId, mcpTool } = approval.request;
    const asker = kind === 'plugin' ? nameOf(pluginId ?? t('A plugin')) : t('OpenClaw’s system agent');
    return {
      ...answerable(link, kind, approval, describeProposal(approval.request, asker)),
      claims: ({ always }) =>
        always && mcpTool ? [{ subject: SUBJECTS.tool(mcpTool.server, mcpTool.tool) }] : [],
    };
  });
}
