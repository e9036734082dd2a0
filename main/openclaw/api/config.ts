// The config as the running gateway has it: redacted, with its schema's labels and its journal.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { waitUntil } from '../../../common/tasks.ts';
import { get, type Json, type Tree } from '../../base/json.ts';
import type { Link } from '../connection/connection.ts';
import { hint, method } from './call.ts';
import { ifOffered } from './errors.ts';
import { flag, json, listOf, optionalObject, text } from './shapes.ts';

const snapshot = z.object({
  valid: flag,
  config: json.optional(),
  hash: text,
  configRevisionHash: text,
  appliedConfigHash: text,
});
const change = z.object({
  at: z.number().min(0).max(8e15),
  source: z.string().max(40),
  changedPaths: listOf(z.string()),
});
export type ConfigChange = z.output<typeof change>;

/** Its secrets are redacted, so it must never be written to disk. */
export const readGatewayConfig = method({ name: 'config.get', reply: snapshot });
const lookup = method({
  name: 'config.schema.lookup',
  params: ['path'],
  reply: z.object({
    hint: optionalObject({ label: text, help: text }),
    schema: optionalObject({ title: text, description: text }),
  }),
});
const changes = method({
  name: 'openclaw.changes.list',
  params: ['limit'],
  reply: z.object({ entries: listOf(change) }),
});

export const canReadConfig = readGatewayConfig.isOffered;
export const canDescribeSettings = lookup.isOffered;
export const onConfigChanged = hint('config.changed');

export const reloadsByItself = (config: Tree): boolean => get(config, 'gateway.reload.mode') !== 'off';

export interface Applied {
  /** The gateway runs on the config as it last read it. */
  isApplied: boolean;
  /** It would refuse the config as it last read it. */
  isInvalid: boolean;
  /** That config, redacted. */
  config: Json;
  /** Changes when it has read other files. Null if it does not tell. */
  reading: string | null;
}

/** It answers for the file before until it has noticed a write, and its watcher may have stopped for good. */
export const readApplied = (link: Link): Promise<Applied | undefined> =>
  readGatewayConfig(link).then(
    ({ valid, hash, configRevisionHash, appliedConfigHash, config = null }) => ({
      isApplied: valid === true && configRevisionHash === appliedConfigHash,
      isInvalid: valid === false,
      config,
      reading: hash ? `${hash} ${configRevisionHash}` : null,
    }),
    () => undefined,
  );

/** Whether the gateway runs on a config that `hasChange`; undefined if it cannot be asked. */
export async function isApplied(
  link: Link,
  hasChange: (config: Json) => boolean,
): Promise<boolean | undefined> {
  const applied = await readApplied(link);
  return applied && applied.isApplied && hasChange(applied.config);
}

/** Resolves to whether it comes to run on a config that `hasChange` within the time. */
export const waitUntilApplied = (
  link: Link,
  hasChange: (config: Json) => boolean,
  ms = 20_000,
): Promise<boolean> => waitUntil(() => isApplied(link, hasChange), ms, 250);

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
