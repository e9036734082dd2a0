// `setup.json`: how far a person is in Setup. Whether a step is done is never stored, and always looked at.
import { join } from 'node:path';
import { z } from 'zod';
import { observable, type Watched } from '../../../common/observable.ts';
import type { Context } from '../../base/context.ts';
import { stored } from '../../base/stored.ts';

export const guideSchema = z.object({
  /** Setup stays until it is finished, though OpenClaw works from the second step on. */
  begun: z.boolean(),
  skipped: z.array(z.enum(['openclaw', 'model', 'chat', 'owner', 'reply'])).max(5),
});

export type GuideState = z.output<typeof guideSchema>;
export type GuideStep = GuideState['skipped'][number];

export interface Guide {
  state: Watched<GuideState>;
  update(fields: Partial<GuideState>): void;
}

export function openGuide({ profileHome, alerts }: Context): Guide {
  const file = stored(join(profileHome, 'setup.json'), 1, guideSchema, alerts.warn);
  const state = observable<GuideState>(file.initial ?? { begun: false, skipped: [] });
  return {
    state,
    update(fields) {
      state.patch(fields);
      file.saveEventually(state.get());
    },
  };
}
