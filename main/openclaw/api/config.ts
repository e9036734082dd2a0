// The config as the running gateway has it: redacted, with its schema's labels and its journal.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { get, type Json, type Tree } from '../config/tree.ts';
import type { Link } from '../connection/connection.ts';
import { hint, method } from './call.ts';
import { ifOffered } from './errors.ts';
import { flag, json, listOf, text } from './shapes.ts';

const snapshot = z.object({
  valid: flag,
  config: json.optional(),
  configRevisionHash: text,
  appliedConfigHash: text,
});
const change = z.object({
  at: z.number().min(0).max(8e15),
  source: z.string().max(40),
  changedPaths: listOf(z.string()),
});
export type ConfigChange = z.output<typeof change>;

const read = method({ name: 'config.get', reply: snapshot });
const lookup = method({
  name: 'config.schema.lookup',
  params: ['path'],
  reply: z.object({
    hint: z.object({ label: text, help: text }).nullish().catch(null),
    schema: z.object({ title: text, description: text }).nullish().catch(null),
  }),
});
const changes = method({
  name: 'openclaw.changes.list',
  params: ['limit'],
  reply: z.object({ entries: listOf(change) }),
});

export const canReadConfig = read.isOffered;
export const canDescribeSettings = lookup.isOffered;
export const onConfigChanged = hint('config.changed');

export const reloadsByItself = (config: Tree): boolean => get(config, 'gateway.reload.mode') !== 'off';

/** Its secrets are redacted, so it must never be written to disk. */
export const readGatewayConfig = (link: Link): Promise<z.output<typeof snapshot>> => read(link);

/**
 * Whether the gateway runs on the config that is on disk; undefined if it cannot be asked. For a moment
 * after a write it still answers for the file before, which `hasChange` can tell from its redacted config.
 */
export const isApplied = (
  link: Link,
  hasChange: (config: Json) => boolean = () => true,
): Promise<boolean | undefined> =>
  read(link).then(
    ({ valid, configRevisionHash, appliedConfigHash, config = null }) =>
      valid === true && configRevisionHash === appliedConfigHash && hasChange(config),
    () => undefined,
  );

/** Null for a setting that this release does not have. */
export const describeSetting = (
  link: Link,
  path: string,
): Promise<{ label?: string; help?: string } | null> =>
  lookup(link, { path }).then(
    ({ hint: given, schema }) => ({
      label: given?.label || schema?.title || undefined,
      help: given?.help || schema?.description || undefined,
    }),
    (error) => (/path not found/.test(messageOf(error)) ? null : Promise.reject(error)),
  );

/** Newest first. */
export const listConfigChanges = async (link: Link): Promise<ConfigChange[]> =>
  (await ifOffered(changes(link, { limit: 100 })))?.entries ?? [];
