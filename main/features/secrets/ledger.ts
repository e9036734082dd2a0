// `secrets.json`: the keychain entries that we made, and the journal of a move under way.
import { join } from 'node:path';
import { z } from 'zod';
import { MOVE_STEPS } from '../../../common/wording/secrets.ts';
import type { Context } from '../../base/context.ts';
import { stored } from '../../base/stored.ts';

const journal = z.object({
  /** Written before the step begins. Up to `clean` an interrupted move is undone; from there it is finished. */
  step: z.enum(MOVE_STEPS),
  /** The config before the move, in the history. */
  snapshot: z.string(),
  items: z.array(
    z.object({
      name: z.string(),
      /** Its new keychain entry. */
      id: z.string(),
      path: z.array(z.string()).optional(),
      /** The keychain entry that it had before, if any. */
      previousId: z.string().optional(),
      /** An entry with the JSON of what an auth profile held before, where no snapshot has that. */
      replacedId: z.string().optional(),
    }),
  ),
  /** The `openclaw secrets apply` that may outlive us. */
  writer: z.object({ pid: z.number().int().min(2), startTime: z.string() }).optional(),
});
const ledger = z.object({
  /** Every keychain entry that was made for the gateway and not yet deleted. */
  ids: z.array(z.string()),
  move: journal.nullable(),
});

export type Journal = z.output<typeof journal>;
type Content = z.output<typeof ledger>;

/** Names and steps only, never a value. */
export interface Ledger {
  get(): Content;
  update(fields: Partial<Content>): void;
}

export function openLedger({ profileHome, alerts }: Context): Ledger {
  const file = stored(join(profileHome, 'secrets.json'), 1, ledger, alerts.warn);
  let content = file.initial ?? { ids: [], move: null };
  return {
    get: () => content,
    update(fields) {
      file.save({ ...content, ...fields });
      content = { ...content, ...fields };
    },
  };
}
