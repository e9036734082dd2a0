// The file in which each gateway's grants are recorded.
import { join } from 'node:path';
import { z } from 'zod';
import { disposeAll } from '../../../common/observable.ts';
import { createTimer } from '../../../common/tasks.ts';
import { ACCESS_KINDS } from '../../../common/wording/access.ts';
import type { Warn } from '../../base/alerts.ts';
import { stored } from '../../base/stored.ts';

const origin = z.enum(['notification', 'menu', 'window', 'cli']);
const provenance = z.enum([...origin.options, 'found', 'outside', 'config', 'tightened']);

const entry = z.object({
  id: z.string(),
  source: z.string(),
  kind: z.enum(ACCESS_KINDS),
  title: z.string(),
  group: z.string().optional(),
  since: z.number(),
  provenance,
  request: z.string().optional(),
  /** The command whose approval made it. */
  asked: z.string().optional(),
  /** While it is wider than was agreed: how it came to be as it was before. */
  earlier: z.object({ since: z.number(), provenance }).optional(),
  /** The powers that the person has agreed to. Null until they have agreed to the grant at all. */
  accepted: z.array(z.string()).nullable(),
  basis: z.string().optional(),
  /** While it is new: who tells the person. */
  announcer: z.enum(['access', 'drift']).optional(),
});
const removal = entry
  .pick({ kind: true, title: true, group: true, since: true, provenance: true })
  .extend({ at: z.number(), origin: origin.optional(), isOwnEdit: z.boolean().optional() });
const person = z.object({
  channel: z.string(),
  accountId: z.string(),
  senderId: z.string(),
  name: z.string(),
  /** Approved by a click. That is all there is to know of a sender on another computer. */
  approved: z.boolean().optional(),
});
const claim = z.object({
  subject: z.string(),
  powers: z.array(z.string()).optional(),
  origin,
  request: z.string().optional(),
  asked: z.string().optional(),
});
const policyEdit = z.object({ path: z.array(z.string()), before: z.json().optional(), after: z.json() });

const content = z.object({
  /** Those that have been read once. What a source has at its first reading is recorded silently. */
  sources: z.array(z.string()),
  /** An earlier record was lost, so a first reading may hold anything. */
  wasLost: z.boolean().optional(),
  entries: z.array(entry),
  /** Newest first. */
  removals: z.array(removal),
  people: z.array(person),
  /** Clicks whose grant has not appeared yet. */
  claims: z.array(claim),
  /** The gateway has never been asked for its exec approvals, and may have none. */
  mayLackApprovals: z.boolean().optional(),
  /** What Ask me first changed, while that can be undone. */
  tightened: z.array(policyEdit),
});

export type Entry = z.output<typeof entry>;
export type Removal = z.output<typeof removal>;
export type Person = z.output<typeof person>;
export type OpenClaim = z.output<typeof claim>;
export type PolicyEdit = z.output<typeof policyEdit>;
export type Content = z.output<typeof content>;

export interface AccessRecord {
  get(): Content;
  /** Changes within one turn of the event loop are one write. */
  patch(fields: Partial<Content>, saveInMs?: number): void;
  stop(): void;
}

/** `remoteKey` keeps another computer's grants apart from this one's. */
export function openRecord(folder: string, remoteKey: string | undefined, warn: Warn): AccessRecord {
  const file = stored(join(folder, remoteKey ? `access-${remoteKey}.json` : 'access.json'), 1, content, warn);
  let current: Content = file.initial ?? {
    sources: [],
    wasLost: file.problem ? true : undefined,
    entries: [],
    removals: [],
    people: [],
    claims: [],
    tightened: [],
  };
  let dueAt = Infinity;
  function save(): void {
    if (dueAt !== Infinity) file.saveEventually(current);
    dueAt = Infinity;
  }
  const soon = createTimer(save);
  return {
    get: () => current,
    patch(fields, saveInMs = 0) {
      current = { ...current, ...fields };
      dueAt = Math.min(dueAt, performance.now() + saveInMs);
      soon.set(dueAt - performance.now());
    },
    stop: disposeAll(soon.dispose, save),
  };
}
