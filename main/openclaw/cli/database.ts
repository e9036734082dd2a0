// `openclaw database preflight`: whether a release can use a database.
import { z } from 'zod';
import { parseJson } from '../../base/json.ts';
import { succeeded } from '../../base/run.ts';
import { listOf, text } from '../api/shapes.ts';
import type { CommandOptions, OpenClaw } from '../command.ts';
import { NEEDS_STATE_ALONE } from '../refusals.ts';
import { subcommand } from './subcommand.ts';

export interface Preflight {
  /** `unknown`: it has no preflight, would not run it now, or gave an answer that we do not know. */
  verdict: 'fits' | 'migrates' | 'refused' | 'unknown';
  /** Its own, and none where it has no preflight. */
  words: string;
}

const check = subcommand('database preflight', '--json');

const reply = z.object({
  status: z.string(),
  issues: listOf(z.object({ message: text })),
  reason: text,
});

const VERDICTS = new Map<string, Preflight['verdict']>([
  ['exact', 'fits'],
  ['startup-repairable', 'fits'],
  ['migration-required', 'migrates'],
  ['incompatible', 'refused'],
  ['indeterminate', 'refused'],
]);

/** Plugins may print lines of their own around it. */
const replyIn = (stdout: string): z.output<typeof reply> | undefined =>
  stdout
    .match(/^\{.*\}$|^\{$[^]*?^\}/gm)
    ?.map((json) => reply.safeParse(parseJson(json)).data)
    .find(Boolean);

/** `file` is a copy with no write-ahead log. */
export async function preflight(
  openclaw: OpenClaw,
  file: string,
  options: CommandOptions,
): Promise<Preflight> {
  const finished = await openclaw.run(check([file], '--json'), options);
  const output = finished.stderr + finished.stdout;
  const refusal = NEEDS_STATE_ALONE.exec(output);
  if (refusal) return { verdict: 'unknown', words: refusal[0] };
  const answer = replyIn(finished.stdout);
  if (!answer) {
    if (!/unknown command/i.test(output)) succeeded(finished);
    return { verdict: 'unknown', words: '' };
  }
  const { status, issues, reason } = answer;
  return {
    verdict: VERDICTS.get(status) ?? (finished.code === 0 ? 'unknown' : 'refused'),
    words: [status, reason ?? issues[0]?.message].filter(Boolean).join(', '),
  };
}
