// `setup.json`: how far a person is in Setup. Whether a step is done is never stored, and always looked at.
import { join } from 'node:path';
import { z } from 'zod';
import type { Warn } from '../../base/alerts.ts';
import { storedValue, type StoredValue } from '../../base/stored.ts';

export const guideSchema = z.object({
  /** Setup stays until it is finished, though OpenClaw works from the second step on. */
  begun: z.boolean(),
  skipped: z.array(z.enum(['openclaw', 'model', 'chat', 'owner', 'reply'])).max(5),
});

export type GuideState = z.output<typeof guideSchema>;
export type GuideStep = GuideState['skipped'][number];

export type Guide = StoredValue<GuideState>;

export const openGuide = (profileHome: string, warn: Warn): Guide =>
  storedValue(join(profileHome, 'setup.json'), guideSchema, { begun: false, skipped: [] }, warn);
