// `openclaw config`: its validator and its schema.
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { MASK } from '../../../common/redact.ts';
import { isRandomKey } from '../../../common/secret-shapes.ts';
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

/** Not as `path: message`, where the word after `gateway.auth.token:` would be masked as the token. */
function issueInWords(path: string | null | undefined, message: string): string {
  const keys = /^Unrecognized keys?: "(.+)"$/.exec(message)?.[1]?.split('", "');
  if (keys) {
    const names = keys.map((key) => [path, isRandomKey(key) ? MASK : key].filter(Boolean).join('.'));
    return t('OpenClaw does not know {settings}, which may be retired or misspelt.', {
      settings: names.join(t(', ')),
    });
  }
  const cause = message.replace(/\.$/, '');
  return path ? t('{path} is not valid ({cause}).', { path, cause }) : `${cause}.`;
}

export interface ConfigIssue {
  /** The key and the validator's message, for a program to match. */
  raw: string;
  /** A sentence for a person. */
  words: string;
}

/** What OpenClaw's own validator has against the config. */
export async function validateConfig(openclaw: OpenClaw, options?: CommandOptions): Promise<ConfigIssue[]> {
  const { valid, issues } = verdict.parse(await openclaw.json(validate(), options));
  if (valid) return [];
  if (!issues.length) return [{ raw: '', words: t('Run “openclaw config validate” to see what is wrong.') }];
  return issues.slice(0, 10).map(({ path, message }) => ({
    raw: path ? `${path}: ${message}` : message,
    words: clip(visible(issueInWords(path === '<root>' ? '' : path, message)), 300),
  }));
}

export const configIssues = async (openclaw: OpenClaw, options?: CommandOptions): Promise<string[]> =>
  (await validateConfig(openclaw, options)).map(({ words }) => words);

export const configSchema = async (openclaw: OpenClaw, options: CommandOptions): Promise<Json> =>
  (await openclaw.json(schema(), options)) as Json;
