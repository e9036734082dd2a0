import { z } from 'zod';
import { command, nameArg, noArgs } from '../../base/commands.ts';
import type { StalledRuns } from './stalled-runs.ts';
import type { Usage } from './usage.ts';

export type AssistantCommands = ReturnType<typeof assistantCommands>;

export function assistantCommands(stalled: StalledRuns, usage: Usage) {
  return {
    continueRun: command({
      args: z.strictObject({ sessionKey: nameArg }),
      callers: 'desktop',
      run: ({ sessionKey }) => stalled.resume(sessionKey),
    }),
    refreshUsage: command({ args: noArgs, callers: 'desktop', run: usage.refresh }),
  };
}
