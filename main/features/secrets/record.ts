// `secrets.json`: the keychain entries that we made, and the journal of a move under way.
import { join } from 'node:path';
import { z } from 'zod';
import { MOVE_STEPS } from '../../../common/wording/secrets.ts';
import { storedValue, type StoredValue } from '../../base/stored.ts';
import { workerSchema } from '../../runtime/operation.ts';
import type { SecretsDeps } from './index.ts';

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
  /** Other settings that change in the same write. */
  alongside: z.array(z.array(z.string())).optional(),
});
const content = z.object({
  /** Every keychain entry that was made for the gateway and not yet deleted. */
  ids: z.array(z.string()),
  move: journal.nullable(),
  worker: workerSchema,
});

export type MoveJournal = z.output<typeof journal>;

/** Names and steps only, never a value. */
export type SecretsRecord = StoredValue<z.output<typeof content>>;

export const openRecord = ({ profileHome, alerts }: SecretsDeps): SecretsRecord =>
  storedValue(join(profileHome, 'secrets.json'), content, { ids: [], move: null }, alerts.warn);
