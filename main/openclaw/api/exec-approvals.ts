// OpenClaw's exec approvals: the document with its command policy and allowlists, and the standing grants of jobs.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { isTree, type Json, type Tree } from '../../base/json.ts';
import type { Link } from '../connection/connection.ts';
import { method } from './call.ts';
import { gatewayNow } from './clock.ts';
import { NO_ROWS, json, number, optionalRows, rowsOf, strictText, text, type Rows } from './shapes.ts';

/** Whatever they hold. Whoever judges them has to allow for a value that it does not know. */
const settings = z.object({
  security: json.optional(),
  ask: json.optional(),
  askFallback: json.optional(),
  autoAllowSkills: json.optional(),
});
export const allowedCommand = z.preprocess(
  (entry) => (typeof entry === 'string' ? { pattern: entry } : entry),
  z.object({
    pattern: z.string(),
    argPattern: strictText,
    source: text,
    commandText: text,
    lastUsedCommand: text,
  }),
);
export const allowedTool = z.object({ server: z.string(), tool: z.string(), addedAt: number });

const lists = {
  allowlist: optionalRows(allowedCommand, 'pattern'),
  mcpTools: optionalRows(allowedTool, 'tool'),
};
const section = z.union([
  settings.extend(lists),
  json.transform((raw) => ({ security: raw, allowlist: NO_ROWS, mcpTools: NO_ROWS })),
]);
const document = z.object({
  version: json.optional(),
  defaults: z.union([settings.nullish(), json.transform((raw) => ({ security: raw }))]),
  agents: z.record(z.string(), section).nullish(),
});

export type PolicySettings = z.output<typeof settings>;
export type AllowedCommand = z.output<typeof allowedCommand>;
export type AllowedTool = z.output<typeof allowedTool>;
export interface Section extends PolicySettings {
  allowlist: Rows<AllowedCommand>;
  mcpTools: Rows<AllowedTool>;
}
export interface ExecApprovals {
  version: Json;
  defaults: PolicySettings;
  /** By agent. `*` is for every agent. */
  agents: Map<string, Section>;
  /** What this release does where the document does not say, if it has told. */
  builtIn: PolicySettings;
}

export function execApprovalsIn(value: unknown, builtIn: PolicySettings = {}): ExecApprovals {
  const { data, error } = document.safeParse(value);
  if (!data)
    throw new Error(
      t(
        'OpenClaw’s command policy is damaged at “{path}”, or is in a format that Clawtray does not recognise.',
        {
          path: error.issues[0]?.path.join('.') || '/',
        },
      ),
    );
  const agents = new Map<string, Section>(Object.entries(data.agents ?? {}));
  // OpenClaw reads `default` as another name for the main agent.
  const [alias, main] = [agents.get('default'), agents.get('main')];
  if (alias && agents.delete('default')) {
    const both = <Row>(a: Rows<Row> = NO_ROWS, b: Rows<Row>): Rows<Row> => ({
      rows: [...a.rows, ...b.rows],
      unknown: [...a.unknown, ...b.unknown],
    });
    const allowlist = both(main?.allowlist, alias.allowlist);
    const mcpTools = both(main?.mcpTools, alias.mcpTools);
    agents.set('main', { ...alias, ...main, allowlist, mcpTools });
  }
  return { version: data.version ?? 1, defaults: data.defaults ?? {}, agents, builtIn };
}

const standingGrant = z.object({
  grantId: z.string(),
  mintedByApprovalId: text,
  agentId: z.string(),
  cronJobId: z.string(),
  cronJobName: text,
  command: z.string(),
  createdAtMs: number,
  expiresAtMs: number,
  revokedAtMs: number,
});

const get = method({
  name: 'exec.approvals.get',
  reply: z.object({
    hash: z.string(),
    file: z.custom<Tree>(isTree),
    resolvedDefaults: settings.optional().catch(undefined),
  }),
});
const set = method({ name: 'exec.approvals.set', params: ['baseHash', 'file'] });
const listGrants = method({
  name: 'exec.approval.grants.list',
  params: ['limit'],
  reply: z.object({ grants: rowsOf(standingGrant, 'grantId') }),
});
const revokeGrant = method({ name: 'exec.approval.grants.revoke', params: ['grantId'] });

const TRIES = 3;
/** The most that the gateway lists, the revoked among them, and it has no further pages. */
const MOST_STANDING = 500;

export const canGetExecApprovals = get.isOffered;
export const canListStandingGrants = listGrants.isOffered;

/** Asking makes the gateway store an empty document if it has none, so this is not for one whose state can be read. */
export async function getExecApprovals(link: Link): Promise<ExecApprovals & { hash: string; file: Tree }> {
  const { hash, file, resolvedDefaults } = await get(link);
  return { ...execApprovalsIn(file, resolvedDefaults), hash, file };
}

/** The gateway refuses the write if the document has changed since it was read, as it does with each command run. */
export async function editExecApprovals(
  link: Link,
  edit: (file: Tree, read: ExecApprovals) => Tree,
): Promise<void> {
  for (let tries = 1; ; tries++) {
    const read = await getExecApprovals(link);
    const file = edit(read.file, read);
    if (file === read.file) return;
    try {
      return await set(link, { baseHash: read.hash, file });
    } catch (error) {
      if (tries === TRIES || !/changed since/.test(messageOf(error))) throw error;
    }
  }
}

/** Those in force. `isWhole` is false where there may be earlier ones. */
export async function listStandingGrants(
  link: Link,
): Promise<Rows<z.output<typeof standingGrant>> & { isWhole: boolean }> {
  const { rows, unknown } = (await listGrants(link, { limit: MOST_STANDING })).grants;
  return {
    rows: rows.filter(
      ({ revokedAtMs, expiresAtMs }) => !revokedAtMs && (expiresAtMs ?? Infinity) > gatewayNow(link),
    ),
    unknown: unknown.filter(({ raw }) => !(isTree(raw) && raw.revokedAtMs)),
    isWhole: rows.length + unknown.length < MOST_STANDING,
  };
}

/** The gateway agrees even to one that it does not have, so only another list shows the result. */
export const revokeStandingGrant = (link: Link, grantId: string): Promise<void> =>
  revokeGrant(link, { grantId });
