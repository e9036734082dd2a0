// Asks the gateway whether it has applied its config.
import { z } from 'zod';
import { get, type Json, type Tree } from '../config/tree.ts';
import type { Link } from './connection.ts';

export const reloadsByItself = (config: Tree): boolean => get(config, 'gateway.reload.mode') !== 'off';

const revisions = z.object({
  valid: z.boolean(),
  config: z.custom<Json>().optional(),
  configRevisionHash: z.string().nullish(),
  appliedConfigHash: z.string().nullish(),
});

/**
 * Whether the gateway runs on the config that is on disk; undefined if it cannot be asked. For a moment
 * after a write it still answers for the file before, which `hasChange` can tell from its redacted config.
 */
export const isApplied = (
  link: Link,
  hasChange: (config: Json) => boolean = () => true,
): Promise<boolean | undefined> =>
  link
    .request('config.get')
    .then(revisions.parse)
    .then(
      (reply) =>
        reply.valid &&
        reply.configRevisionHash === reply.appliedConfigHash &&
        hasChange(reply.config ?? null),
      () => undefined,
    );
