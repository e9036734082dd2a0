// `update.json`: the release in use, the one before it, and the journal of a switch under way.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { ACCESS_KINDS } from '../../../common/wording/access.ts';
import { listFolder } from '../../base/files.ts';
import { copyOf, readStored, storedValue, type StoredValue } from '../../base/stored.ts';
import { isRelease } from '../../openclaw/release.ts';
import { workerSchema } from '../../runtime/operation.ts';
import type { UpgradeDeps } from './parts.ts';

const release = z.object({ version: z.string().refine(isRelease), entry: z.string() });
const choice = release.extend({ over: z.string().optional() }).nullable();
/** With the choice that puts it in use. */
const side = release.extend({ choice });
const backup = z.string().regex(/^backup-[0-9a-f]{8}$/);

/** How things stood before a switch. */
const moment = z.object({
  at: z.number(),
  backup,
  /** The config's revision, unless a change to it was waiting for review. */
  reviewed: z.string().nullable(),
  grants: z.array(
    z.object({ id: z.string(), kind: z.enum(ACCESS_KINDS), title: z.string(), powers: z.array(z.string()) }),
  ),
});

/** What worked. Null where that could not be asked. */
const vitals = z.object({
  wasStopped: z.boolean(),
  /** It ran, and would not let Clawtray in. */
  wasShut: z.boolean(),
  accounts: z.array(z.string()),
  brokenPlugins: z.array(z.string()).nullable(),
  unresolvedSecrets: z.array(z.string()).nullable(),
});

const spare = z.object({
  id: z.string(),
  label: z.string(),
  package: z.string(),
  version: z.string(),
  isTaken: z.boolean().optional(),
});

const journal = moment.extend({
  kind: z.enum(['update', 'undo']),
  /** Written before the step begins. Only from `apply` on is OpenClaw's state written to. */
  step: z.enum(['backup', 'apply', 'verify', 'back']),
  stepAt: z.number(),
  from: side,
  to: side,
  vitals,
  /** The plugins' releases that the person has agreed to, should they be needed. */
  spares: z.array(spare).default([]),
  /** The state was used after an interruption, so it is no longer put back unasked. */
  wasUsed: z.boolean().optional(),
  /** Why it is going back. */
  cause: z.string().optional(),
});

const earlier = moment.extend({
  ...release.shape,
  /** What the backup takes on disk, with the release if that is Clawtray's. */
  bytes: z.number(),
  /** The files that the update changed, of those that are not known by name, each as it left them. */
  touched: z.record(z.string(), z.string()),
  /** The config's revision as the update left it, if all that had changed was its doing. */
  migrated: z.object({ revision: z.string(), version: z.string() }).optional(),
});

const content = z.object({
  choice,
  /** Downloaded for a plan, and not in use. */
  staged: release.extend({ bytes: z.number() }).nullable(),
  earlier: earlier.nullable(),
  journal: journal.nullable(),
  /** The npm or the migration that may outlive us. */
  worker: workerSchema,
  /** It is shown until it is dismissed. */
  failure: z.object({ title: z.string(), cause: z.string(), wentBack: z.boolean() }).nullable(),
});

export type Content = z.output<typeof content>;
export type SwitchJournal = z.output<typeof journal>;
export type Earlier = z.output<typeof earlier>;
export type Side = z.output<typeof side>;
export type Vitals = z.output<typeof vitals>;

export type UpgradeRecord = StoredValue<Content>;

const NOTHING: Content = {
  choice: null,
  staged: null,
  earlier: null,
  journal: null,
  worker: null,
  failure: null,
};

export const openRecord = ({ profileHome, alerts }: UpgradeDeps): UpgradeRecord =>
  storedValue(join(profileHome, 'update.json'), content, NOTHING, alerts.warn);

/** Every profile's, since they share the releases. Nothing if one cannot be read. */
export function everyRecord({ profileHome }: UpgradeDeps): Content[] | undefined {
  const folder = dirname(profileHome);
  const files = listFolder(folder)
    .filter((name) => !name.startsWith('.'))
    .map((name) => join(folder, name, 'update.json'))
    .map((file) => readStored(existsSync(file) ? file : copyOf(file), 1, content));
  return files.some(({ problem }) => problem) ? undefined : files.map(({ value }) => value ?? NOTHING);
}
