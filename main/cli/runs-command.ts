// `clawtray runs`: what became of each message and job.
import { t } from '../../common/i18n.ts';
import { visible } from '../../common/text.ts';
import { isoTime, localTime } from '../../common/time.ts';
import { runFigures, runOrigin, runOutcome, runTrouble } from '../../common/wording/runs.ts';
import type { ListedRun } from '../features/assistant/overview.ts';
import { json, type CliCommand } from './command.ts';
import { indented, printList, say } from './output.ts';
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
  about: () => t('List recent messages and jobs, and how each ended'),
  examples: ['runs --since 2h', 'runs --agent main --json'],
  flags: {
    since: {
      value: 'WHEN',
      about: () => t('Only runs since then: 2h, 7d, today, 14:00 or 2027-01-31'),
      offers: ['today', 'yesterday', '1h', '24h', '7d'],
    },
    agent: { value: 'ID', about: () => t('Only the runs of the agent with this id or name') },
    json,
  },
  async run({ call, flags }) {
    const since = flags.since === undefined ? undefined : timeSince(String(flags.since));
    const { runs, reading } = await call('listRuns', { agent: flags.agent as string | undefined, since });
    if (reading.state === 'offline') say(reading.message);
    const problems = ['failed', 'unsupported'].includes(reading.state) ? [reading.message] : [];
    return printList(runs, problems, { asJson, asLines, whenEmpty: t('No runs were found.') }, flags);
  },
};
