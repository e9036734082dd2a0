// `openclaw config`: its validator and its schema.
import { z } from 'zod';
import { clip, visible } from '../../../common/text.ts';
import type { Json } from '../../base/json.ts';
import { listOf, text } from '../api/shapes.ts';
import type { CommandOptions, OpenClaw } from '../command.ts';
import { subcommand } from './subcommand.ts';

const validate = subcommand('config validate', '--json');
const schema = subcommand('config schema', '--json');

const verdict = z.object({
  valid: z.boolean(),
  issues: listOf(z.object({ path: text, message: z.string() })),
});

/** What OpenClaw's own validator has against the config, each with its key. */
export async function configIssues(openclaw: OpenClaw, options?: CommandOptions): Promise<string[]> {
  const { valid, issues } = verdict.parse(await openclaw.json(validate(), options));
  const lines = issues
    .slice(0, 10)
    .map(({ path, message }) => clip(visible(path ? `${path}: ${message}` : message), 300));
  return valid ? [] : lines.length ? lines : ['openclaw config validate'];
}

export const configSchema = async (openclaw: OpenClaw, options: CommandOptions): Promise<Json> =>
  (await openclaw.json(schema(), options)) as Json;
