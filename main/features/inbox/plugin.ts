// What a plugin wants to do, and changes that OpenClaw's system agent proposes. Both have this shape.
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { factsOf, reviewFor, type Request, type RequestView } from '../../../common/request.ts';
import { nameOf, visible, visibleLines } from '../../../common/text.ts';
import { listProposalApprovals, resolveApproval, type Proposal } from '../../openclaw/api/approvals.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { alterationsIn, answerable } from './approval.ts';
import { requestsFrom } from './fields.ts';

function describeProposal(request: Proposal, asker: string): Omit<RequestView, 'expiresAt'> {
  const { title, description, detail, command, severity, agentId, mcpTool, placementGrant, policySubject } =
    request;
  // The system agent repeats its description as the command.
  const text = [title, description, detail, command !== description && command].filter(Boolean).join('\n');
  const ofPolicy = [policySubject?.mcpServer, policySubject?.tool].filter(Boolean).join('/');
  const names = [
    visible(request.toolName ?? ''),
    mcpTool && `${mcpTool.server}/${mcpTool.tool}`,
    visible(ofPolicy),
  ];
  const tool = [...new Set(names.filter(Boolean))].join(', ');
  const summary = visible(text.replaceAll('\n', ' — '));
  return {
    kind: 'plugin',
    title: t('{asker} asks for approval', { asker }),
    detail: tool ? t('{summary} (tool {tool})', { summary, tool }) : summary,
    quote: visibleLines(text),
    facts: factsOf(
      [t('From'), asker],
      [t('Tool'), tool],
      [t('The tool’s plugin'), policySubject && nameOf(policySubject.pluginKey)],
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
        t('The plugin requires its own kind of approval: {label}', request.externalResolution),
      ...alterationsIn(`${text} ${tool}`),
    ),
  };
}

export async function listProposals(link: Link, kind: 'plugin' | 'system-agent'): Promise<Request[]> {
  return requestsFrom(await listProposalApprovals(link, kind), {
    kind: 'plugin',
    describe(approval) {
      const { pluginId, mcpTool } = approval.request;
      const asker = kind === 'plugin' ? nameOf(pluginId ?? t('A plugin')) : t('OpenClaw’s system agent');
      return {
        ...answerable(link, kind, approval, describeProposal(approval.request, asker)),
        claims: ({ always }) =>
          always && mcpTool ? [{ subject: SUBJECTS.tool(mcpTool.server, mcpTool.tool) }] : [],
      };
    },
    deny: (id) => resolveApproval(link, kind, id, 'deny'),
  });
}
