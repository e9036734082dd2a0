// Why the assistant does not answer, one problem for each cause.
import { t } from '../../../common/i18n.ts';
import { chooseModelRoute, renewKeyRoute } from '../../../common/pages.ts';
import { button, restartGatewayFix, stepToRetry, stepToRun } from '../../../common/problems.ts';
import type { Reading } from '../../../common/reading.ts';
import { nameOf } from '../../../common/text.ts';
import { readingProblems } from '../../runtime/resource.ts';
import { causeWords, terminalAdvice, type RunCause } from './causes.ts';
import type { ComponentsState, Job } from './components.ts';
import type { RunFailure } from './outcomes.ts';
import type { RunsState } from './runs.ts';
import type { StalledRun } from './stalled-runs.ts';
import type { AssistantProblem } from './usage-problems.ts';

const route = { page: 'status' } as const;

type Fix = NonNullable<AssistantProblem['fix']>;

const checkNow = (): Fix => button('check', t('Check now'), 'check');
const chooseModel = (): Fix => button('model', t('Choose a model…'), 'open', chooseModelRoute);

/** What mends that cause, where a button can. */
function fixFor({ cause, provider }: RunFailure): Fix | undefined {
  if (cause === 'no-model') return chooseModel();
  if (cause !== 'key') return undefined;
  return button('key', t('Replace the key…'), 'open', renewKeyRoute(provider ?? ''));
}

function causeProblem(failure: RunFailure): AssistantProblem {
  const { cause, words, provider, outage } = failure;
  const { title, advice } = causeWords(cause);
  const said = provider && !words.includes(provider) ? `${nameOf(provider)}: ${words}` : words;
  if (!outage)
    return {
      id: 'run-failed',
      severity: 'advice',
      title: t('The last run failed'),
      cause: said,
      fix: checkNow(),
      nextStep: stepToRun('clawtray check'),
      route,
    };
  const id = `assistant:${cause}`;
  const problem = {
    id,
    severity: 'down',
    title,
    cause: `${said}\n${advice}`,
    route,
    notice: { key: id },
  } as const;
  if (cause === 'install') return { ...problem, ...restartGatewayFix() };
  if (cause === 'context') {
    const fix = button('dashboard', t('Dashboard'), 'openDashboard');
    return { ...problem, severity: 'attention', fix, nextStep: advice };
  }
  const fix = fixFor(failure);
  return {
    ...problem,
    ...(fix ? { fix, alternative: checkNow() } : { fix: checkNow() }),
    nextStep: t('{advice} “clawtray check” tries again.', { advice: terminalAdvice(cause) }),
  };
}

export function runProblems(failures: RunFailure[], stalled: StalledRun[]): AssistantProblem[] {
  const problems = [...new Map(failures.map(causeProblem).map((problem) => [problem.id, problem])).values()];
  // The run that can be continued has the notification for this cause.
  return problems.map((problem) =>
    stalled.length && problem.id === 'assistant:provider-error' ? { ...problem, notice: undefined } : problem,
  );
}

function jobProblem({ id, name, failures, error, givenUp }: Job): AssistantProblem {
  const key = `job:${nameOf(id)}`;
  const action = (verb: 'run' | 'enable' | 'disable', label: string): Fix =>
    button(verb, label, 'job', { id, verb });
  const problem = { id: key, severity: 'attention', route, notice: { key } } as const;
  if (givenUp)
    return {
      ...problem,
      title: t('The job “{name}” was turned off for failing', { name }),
      cause: error,
      fix: action('enable', t('Turn on')),
      nextStep: t('Fix the error above, then run “{command}”, or remove the job.', {
        command: `openclaw cron enable ${nameOf(id)}`,
      }),
    };
  return {
    ...problem,
    title: t('The job “{name}” keeps failing', { name }),
    cause: t('It has failed {count} times in a row: {error}', { count: failures, error }),
    fix: action('run', t('Run now')),
    alternative: action('disable', t('Turn off')),
    nextStep: stepToRetry(`openclaw cron run ${nameOf(id)}`),
  };
}

function pluginProblem({ id, error }: ComponentsState['brokenPlugins'][number]): AssistantProblem {
  const name = nameOf(id);
  return {
    id: `plugin:${name}`,
    severity: 'attention',
    title: t('The plugin {name} did not load', { name }),
    cause: error,
    fix: button('reload', t('Retry'), 'reloadPlugin', { id }),
    nextStep: t('Update or disable it with “openclaw plugins”, then restart the gateway.'),
    route,
    notice: { key: `plugin:${name}` },
  };
}

export function componentProblems(
  { lacksModel, brokenPlugins, failingJobs }: ComponentsState,
  { failures, answeredAt }: RunsState,
): AssistantProblem[] {
  const isToldAlready = (cause: RunCause): boolean =>
    cause !== 'other' && failures.some((failure) => failure.outage && failure.cause === cause);
  const { title, advice } = causeWords('no-model');
  // A model may run on another program's login, which the list does not show. Only a run settles it.
  const doubt = {
    id: 'no-model',
    severity: 'advice',
    headline: true,
    title,
    cause: advice,
    nextStep: terminalAdvice('no-model'),
    fix: chooseModel(),
    alternative: checkNow(),
    route,
  } as const;
  return [
    ...(lacksModel && answeredAt === null && !isToldAlready('no-model') ? [doubt] : []),
    ...brokenPlugins.map(pluginProblem),
    ...failingJobs.filter(({ cause }) => !isToldAlready(cause)).map(jobProblem),
  ];
}

export const unreadProblems = (readings: Reading[]): AssistantProblem[] =>
  readingProblems(readings, {
    id: 'assistant',
    unread: t('Still reading the assistant’s state…'),
    unreadable: t('The assistant’s state cannot be read'),
    retry: { name: 'readAssistant', args: {} },
    nextStep: stepToRun('clawtray logs gateway'),
    route,
  });
