// `clawtray runs`: what became of each message and job.
import { t } from '../../common/i18n.ts';
import { visible } from '../../common/text.ts';
import { isoTime, localTime } from '../../common/time.ts';
import { runFigures, runOrigin, runOutcome, runTrouble } from '../../common/wording/runs.ts';
import type { ListedRun } from '../features/assistant/overview.ts';
import { indented, misuse, printList, say, type CliCommand } from './command.ts';
import { timeSince } from './since.ts';

function asJson(run: ListedRun): object {
  const { id, at, agent, trigger, from, model, fallback, calls, tools, tokens, cost, outcome, delivered } =
    run;
  const fields = {
    id,
    at: isoTime(at),
    agent,
    trigger,
    from,
    model,
    fallback,
    calls,
    tools,
    tokens,
    cost,
    outcome,
    delivered,
    error: runTrouble(run),
  };
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, value ?? null]));
}

/** The text comes from a file that any of the person's programs could have written. */
function asLines(run: ListedRun): string[] {
  const notes = [runFigures(run), runTrouble(run)].flatMap((note) => (note ? visible(note) : []));
  return [
    visible(`${localTime(run.at)}  ${runOutcome(run).padEnd(13)}  ${run.agent ?? '?'}: ${runOrigin(run)}`),
    ...indented(notes),
  ];
}

export const runsCommand: CliCommand = {
  usage: 'runs [--json] [--since WHEN] [--agent ID]',
  about: () => t('List what became of each message and job, newest first'),
  flags: { json: 'boolean', since: 'string', agent: 'string' },
  async run({ call, flags }) {
    if (flags.agent === '') throw misuse(runsCommand.usage);
    const since = flags.since === undefined ? undefined : timeSince(String(flags.since));
    const { runs, reading } = await call('listRuns', { agent: flags.agent as string | undefined, since });
    if (reading.state === 'offline') say(reading.message);
    const problems = ['failed', 'unsupported'].includes(reading.state) ? [reading.message] : [];
    return printList(runs, problems, { asJson, asLines, whenEmpty: t('There are no such runs.') }, flags);
  },
};
