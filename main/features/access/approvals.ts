// OpenClaw's exec approvals: the document with its command policy and allowlists, and the one way to change it.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { isTree, type Tree } from '../../openclaw/config/tree.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

export const SECURITIES = ['deny', 'allowlist', 'full'] as const;
export const ASKS = ['always', 'on-miss', 'off'] as const;

const text = z.string().nullish();
const settings = z.object({
  security: z.enum(SECURITIES).nullish(),
  ask: z.enum(ASKS).nullish(),
  askFallback: z.enum(SECURITIES).nullish(),
  autoAllowSkills: z.boolean().nullish(),
});
export const allowed = z.preprocess(
  (entry) => (typeof entry === 'string' ? { pattern: entry } : entry),
  z.object({
    pattern: z.string(),
    argPattern: text,
    source: text,
    commandText: text,
    lastUsedCommand: text,
  }),
);
export const allowedTool = z.object({ server: z.string(), tool: z.string(), addedAt: z.number().nullish() });
const section = settings.extend({
  allowlist: z.array(allowed).nullish(),
  mcpTools: z.array(allowedTool).nullish(),
});
const document = z.object({
  version: z.literal(1).optional(),
  defaults: settings.nullish(),
  agents: z.record(z.string(), section).nullish(),
});

export type Settings = z.output<typeof settings>;
export type Section = z.output<typeof section>;
export interface Approvals {
  defaults: Settings;
  /** By agent. `*` is for every agent. */
  agents: Map<string, Section>;
  /** What this release does when nobody answers, unless the document says. */
  usualFallback: (typeof SECURITIES)[number];
}

export function approvalsIn(value: unknown, usualFallback: Approvals['usualFallback']): Approvals {
  const { data, error } = document.safeParse(value);
  if (!data)
    throw new Error(
      t('OpenClaw’s command policy is damaged or has a layout that Clawtray does not know, at “{path}”.', {
        path: error.issues[0]?.path.join('.') || '/',
      }),
    );
  const agents = new Map(Object.entries(data.agents ?? {}));
  // The name that older releases gave the main agent.
  const [legacy, main] = [agents.get('default'), agents.get('main')];
  if (legacy && agents.delete('default'))
    agents.set('main', {
      ...legacy,
      ...main,
      allowlist: [...(main?.allowlist ?? []), ...(legacy.allowlist ?? [])],
    });
  return { defaults: data.defaults ?? {}, agents, usualFallback };
}

const snapshot = z.object({
  hash: z.string(),
  file: z.custom<Tree>(isTree),
  resolvedDefaults: settings.nullish(),
});

/** Asking makes the gateway store an empty document if it has none, so this is not for one whose state can be read. */
export async function askForApprovals(link: Link): Promise<Approvals & { hash: string; file: Tree }> {
  const { hash, file, resolvedDefaults } = snapshot.parse(await link.request('exec.approvals.get'));
  return { ...approvalsIn(file, resolvedDefaults?.askFallback ?? 'full'), hash, file };
}

const TRIES = 3;

/** The gateway refuses the write if the document has changed since it was read, as it does with each command run. */
export async function editApprovals(link: Link, edit: (file: Tree, read: Approvals) => Tree): Promise<void> {
  for (let tries = 1; ; tries++) {
    const read = await askForApprovals(link);
    const file = edit(read.file, read);
    if (file === read.file) return;
    try {
      return void (await link.request('exec.approvals.set', { baseHash: read.hash, file }));
    } catch (error) {
      if (tries === TRIES || !/changed since/.test(messageOf(error))) throw error;
    }
  }
}
