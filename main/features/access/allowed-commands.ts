// What runs without asking: allowlist entries, MCP tools, and the standing grants of jobs.
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { sameJson, valueAt, withValue, type Json, type Tree } from '../../base/json.ts';
import {
  allowedCommand,
  allowedTool,
  editExecApprovals,
  listStandingGrants,
  revokeStandingGrant,
  type AllowedCommand,
  type AllowedTool,
  type ExecApprovals,
} from '../../openclaw/api/exec-approvals.ts';
import { agentNameIn } from '../../openclaw/config/agents.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { exactCommandPattern } from '../../openclaw/exact-command.ts';
import type { Grant, Revocation } from './grant.ts';
import { paragraph, type Plain } from './plain.ts';
import { placeholder, unknownGrant } from './unknown.ts';

/** Its regular expression is never run, since one can be written to take for ever. */
const takesAnyArguments = (argPattern: string): boolean =>
  /^(\^|\$|\^?(\.|\[\\s\\S\])[*+]?\??\$?|)$/.test(argPattern.replace(/\((\?:)?|\)/g, '')) &&
  !/^\^\.\??\$$/.test(argPattern);

/** It matches every program, or every one in a folder that has a shell, which comes to the same. */
export const isWildcard = ({ pattern, argPattern }: AllowedCommand): boolean =>
  /^((usr|s?bin|[*?]+)\/)*\?*\*[*?]*$/.test(pattern.trim().slice(0, 200).replace(/^\//, '')) &&
  takesAnyArguments(argPattern ?? '');

/** It notes that the entries beside it came from one command, and allows nothing by itself. */
const isMarker = ({ pattern }: AllowedCommand): boolean => pattern.startsWith('=node-command:');

const keyOf = ({ pattern, argPattern }: AllowedCommand): string[] => [pattern.trim(), argPattern ?? ''];

function removal(link: Link, path: string[], isIt: (item: Json) => boolean): Revocation {
  return () =>
    editExecApprovals(link, (file) => {
      const list = [valueAt(file, path) ?? []].flat();
      const rest = list.filter((item) => !isIt(item));
      return rest.length === list.length ? file : (withValue(file, path, rest) as Tree);
    });
}

const forWhom = (agent: string, config: Json, plain: Plain): string =>
  agent === '*'
    ? t('For every agent.')
    : t('For the agent {agent}.', { agent: plain(agentNameIn(config, agent), 60) });

function entryGrant(link: Link, agent: string, entry: AllowedCommand, config: Json, plain: Plain): Grant {
  const { pattern, argPattern, source, commandText, lastUsedCommand } = entry;
  const isExact = pattern.startsWith('=command:');
  // Whoever wrote the entry chose these texts too, so one is believed only if it is what the entry allows.
  const exact = [commandText, lastUsedCommand].find((text) => text && exactCommandPattern(text) === pattern);
  const title = isWildcard(entry)
    ? t('Any command ({pattern})', { pattern: plain(pattern, 60) })
    : plain(exact ?? pattern, 120);
  const reach = isExact
    ? t('Only this exact command.')
    : argPattern?.startsWith('sha256:')
      ? t('With the arguments that were approved (fingerprint {digest}).', {
          digest: plain(argPattern.slice(-8), 8),
        })
      : argPattern
        ? t('With arguments that match {pattern}.', { pattern: plain(argPattern, 200) })
        : t('With any arguments.');
  const used =
    !exact && lastUsedCommand && t('Last used for: {command}', { command: plain(lastUsedCommand, 200) });
  const isAnswer = source === 'allow-always';
  const names = isAnswer ? [argPattern, pattern, pattern.split(/[\\/]/).at(-1)] : [];
  return {
    kind: 'command',
    key: [agent, ...keyOf(entry)],
    title,
    detail: paragraph(reach, forWhom(agent, config, plain), used),
    subjects: names.flatMap((name) => (name ? SUBJECTS.program(agent, name) : [])),
    from: isAnswer ? t('Added when someone chose “Always allow”.') : undefined,
    revoke: removal(link, ['agents', agent, 'allowlist'], (item) => {
      const other = allowedCommand.safeParse(item).data;
      return other !== undefined && sameJson(keyOf(other), keyOf(entry));
    }),
  };
}

function toolGrant(link: Link, agent: string, found: AllowedTool, config: Json, plain: Plain): Grant {
  const { server, tool, addedAt } = found;
  return {
    kind: 'command',
    key: ['mcp', agent, server, tool],
    title: `${plain(server, 60)}: ${plain(tool, 60)}`,
    detail: paragraph(t('A tool of an MCP server.'), forWhom(agent, config, plain)),
    subjects: [SUBJECTS.tool(server, tool)],
    since: addedAt ?? undefined,
    revoke: removal(link, ['agents', agent, 'mcpTools'], (item) => {
      const other = allowedTool.safeParse(item).data;
      return other?.server === server && other.tool === tool;
    }),
  };
}

export const allowedIn = (link: Link, { agents }: ExecApprovals, config: Json, plain: Plain): Grant[] =>
  [...agents].flatMap(([agent, section]) => [
    ...section.allowlist.rows
      .filter((entry) => !isMarker(entry))
      .map((one) => entryGrant(link, agent, one, config, plain)),
    ...section.mcpTools.rows.map((tool) => toolGrant(link, agent, tool, config, plain)),
    ...(['allowlist', 'mcpTools'] as const).flatMap((list) =>
      section[list].unknown.map((row): Grant => ({
        ...unknownGrant('command', row, plain),
        key: ['unknown', agent, list, row.key],
        revoke: removal(link, ['agents', agent, list], (item) => sameJson(item, row.raw)),
      })),
    ),
  ]);

export async function readStandingGrants(link: Link, config: Json, plain: Plain): Promise<Grant[]> {
  const { rows, unknown, isWhole } = await listStandingGrants(link);
  const revoke = (id: string): Promise<void> => revokeStandingGrant(link, id);
  const known = rows.map((row): Grant => {
    const job = plain(row.cronJobName ?? row.cronJobId, 60);
    return {
      kind: 'command',
      key: ['standing', row.grantId],
      title: plain(row.command, 120),
      detail: paragraph(
        t('Always allowed for the job “{job}”.', { job }),
        forWhom(row.agentId, config, plain),
      ),
      subjects: row.mintedByApprovalId ? [SUBJECTS.approval(row.mintedByApprovalId)] : [],
      goesWith: [SUBJECTS.job(row.cronJobId)],
      since: row.createdAtMs ?? undefined,
      revoke: () => revoke(row.grantId),
    };
  });
  const rest = placeholder(
    'command',
    'earlier-standing',
    t('Older commands that jobs may always run cannot be listed'),
    t('The gateway lists only the most recent ones.'),
  );
  return [
    ...known,
    ...unknown.map((row) => ({ ...unknownGrant('command', row, plain, revoke), key: ['standing', row.key] })),
    ...(isWhole ? [] : [rest]),
  ];
}
