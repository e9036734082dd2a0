// Asks OpenClaw's own validator about the config.
import { z } from 'zod';
import { clip, visible } from '../../common/text.ts';
import type { CommandOptions, OpenClaw } from './command.ts';

const verdict = z.object({
  valid: z.boolean(),
  issues: z.array(z.object({ path: z.string(), message: z.string() })).default([]),
});

/** What OpenClaw's own validator has against the config, each with its key. */
export async function configIssues(openclaw: OpenClaw, options?: CommandOptions): Promise<string[]> {
  const { valid, issues } = verdict.parse(await openclaw.json(['config', 'validate'], options));
  const lines = issues
    .slice(0, 10)
    .map(({ path, message }) => clip(visible(path ? `${path}: ${message}` : message), 300));
  return valid ? [] : lines.length ? lines : ['openclaw config validate'];
}
