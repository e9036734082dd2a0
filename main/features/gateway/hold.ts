// `stopped.json`: whether Stop everything holds a profile's gateway.
import { join } from 'node:path';
import { z } from 'zod';
import type { Warn } from '../../base/alerts.ts';
import { storedValue, type StoredValue } from '../../base/stored.ts';

const record = z.object({
  held: z.boolean(),
  /** Its queue was emptied after it had stopped. What is there now, the person has submitted again. */
  emptied: z.boolean().optional(),
  /** The service that was kept from starting at login. */
  disabled: z.object({ name: z.string(), user: z.boolean() }).optional(),
});

export const openHold = (profileHome: string, warn: Warn): StoredValue<z.output<typeof record>> =>
  storedValue(join(profileHome, 'stopped.json'), record, { held: false }, warn);
