// `gloves.json`: what Clawtray remembers of the daemon's token.
import { join } from 'node:path';
import { z } from 'zod';
import type { Warn } from '../../base/alerts.ts';
import { storedValue, type StoredValue } from '../../base/stored.ts';

const content = z.object({
  /** The stamp of a gloves too old for a token, which the person has started all the same. */
  startedOpen: z.string().nullable(),
  /** The profiles whose gateway Clawtray last started without the token. */
  gatewaysWithout: z.array(z.string()),
});

export const openRecord = (home: string, warn: Warn): StoredValue<z.output<typeof content>> =>
  storedValue(join(home, 'gloves.json'), content, { startedOpen: null, gatewaysWithout: [] }, warn);
