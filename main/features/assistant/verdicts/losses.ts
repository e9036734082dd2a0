// What OpenClaw's log says that it has skipped, cut or could not start. It is picked by the words of such warnings,
// and not from a list of them. Pure.
import { basename, dirname } from 'node:path';
import { z } from 'zod';
import { textAt } from '../../../base/json.ts';
import type { LogLine } from '../../../openclaw/api/log.ts';
import type { Agent } from '../agents.ts';

export const storedLoss = z.object({
  id: z.string(),
  /** When it was last reported, and how often. */
  at: z.number(),
  count: z.number(),
  words: z.string(),
  /** It names something that an agent works with, and so counts the first time. */
  isOfAbility: z.boolean(),
  agent: z.string().optional(),
  name: z.string().optional(),
  /** It is over when this file changes. */
  file: z.string().optional(),
  /** An MCP server, which is `name`, with a digest of its settings. It is over when they change. */
  server: z.string().optional(),
});
export type Loss = z.output<typeof storedLoss>;

const LEFT_OUT = /\b(skip|truncat|ignor|dropp|omit|quarantin|discard)/i;
const BROKEN =
  /fail(ed)? to (load|start|connect|list)|could not (load|start)|not loaded|unavailable|\bdisabled|degraded/i;
const ABILITY =
  /skill|\bhooks?\b|\btools?\b|mcp|\blsp\b|bootstrap|memory|workspace|plugin|media|image|attachment|browser|audio|\btts\b/i;
/** One run's own troubles, which its outcome stands for, and the gateway's housekeeping. */
const OF_NO_ABILITY =
  /runId=|tool.result|context-overflow|maintenance|recovery|model-fetch|^message |channel turn|failed before reply|^\[cron:/i;
/** Said of every install without a provider of embeddings, whose memory is searched by keyword. */
const BY_DEFAULT = /no vector dimensions resolved/;
const TIMES = 3;

export const isShown = ({ isOfAbility, count }: Loss): boolean => isOfAbility || count >= TIMES;

export function lossIn(
  line: LogLine,
  agents: Agent[],
  digestOf: (server: string) => string,
): Loss | undefined {
  const { level, source, text, fields, at, runId } = line;
  const isOfAbility = ABILITY.test(`${source} ${text}`);
  const isLoss = (LEFT_OUT.test(text) || (isOfAbility && BROKEN.test(text))) && !BY_DEFAULT.test(text);
  if (level === 'info' || runId || !isLoss || OF_NO_ABILITY.test(`${text} ${source}`)) return undefined;

  const path = ['filePath', 'path', 'dir', 'rootDir'].map((field) => textAt(fields, field)).find(Boolean);
  const agentId = /\bagent:([^:\s]+):/.exec(text)?.[1] ?? textAt(fields, 'agentId');
  const agent = agents.find(({ id, workspace }) =>
    agentId
      ? id === agentId
      : workspace && `${path} ${text}`.replaceAll('\\', '/').includes(`${workspace.replaceAll('\\', '/')}/`),
  );
  const server = /mcp/i.test(`${source} ${text}`) ? /server "([^"]+)"/.exec(text)?.[1] : undefined;
  const instructions = /bootstrap file (\S+\.md)\b/.exec(text)?.[1];
  const file = path ?? (instructions && agent?.workspace ? `${agent.workspace}/${instructions}` : undefined);
  const name =
    server ?? instructions ?? (path && basename(basename(path) === 'SKILL.md' ? dirname(path) : path));
  const sentence = text.replace(/\s*\(?session(Key|Id)=\S+\)?/g, '');
  return {
    id: server
      ? `mcp:${server}`
      : `${file ?? agent?.id ?? ''} ${sentence.replace(/[\da-f-]{8,}|\d+/g, '#').slice(0, 120)}`,
    at,
    count: 1,
    words: [sentence, textAt(fields, 'error') ?? textAt(fields, 'reason'), path].filter(Boolean).join(' '),
    isOfAbility,
    agent: server ? undefined : agent?.id,
    name,
    file,
    server: server && digestOf(server),
  };
}
