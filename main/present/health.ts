// The one list of problems, and the verdicts that follow from it.
import { t, titled } from '../../common/i18n.ts';
import { isFault, type Problem, type Severity } from '../../common/problems.ts';
import type { ServiceStatus } from '../../common/wording/services.ts';
import type { Alert } from '../base/alerts.ts';
import type { Health, ShownState } from './shown.ts';

const SEVERITIES: Severity[] = ['down', 'attention', 'advice'];

/** What should pass by itself goes after what will not, and advice last of all. */
const rankOf = ({ severity, passing }: Problem): number => (passing ? 1.5 : SEVERITIES.indexOf(severity));

/** A fault of Clawtray's own, such as a file that it could not save, is listed until it is dismissed. */
const warningProblem = ({ id, body, unreadable }: Alert): Problem => ({
  id: `warning:${id}`,
  severity: 'attention',
  forReview: !unreadable,
  title: unreadable ? t('One of Clawtray’s files cannot be read') : t('Clawtray has a warning'),
  nextStep: unreadable ? t('Fix or remove the file, and start Clawtray again.') : undefined,
  cause: body,
  fix: { key: 'dismiss', label: t('Dismiss'), command: { name: 'dismissAlert', args: { id } } },
  route: { page: 'status' },
});

function warningsIn(alerts: Alert[], reported: Problem[]): Problem[] {
  const isReported = ({ body }: Alert): boolean => reported.some(({ cause }) => cause === body);
  return alerts.filter((alert) => alert.lasting && !isReported(alert)).map(warningProblem);
}

/** Two features may fail to read the same list. */
const isFirstWithCause = ({ id, cause }: Problem, index: number, all: Problem[]): boolean =>
  !id.endsWith('-unreadable') || all.findIndex((other) => other.cause === cause) === index;

function degraded(service: ServiceStatus, problems: Problem[]): ServiceStatus {
  const problem = service.state === 'running' && problems.find(({ degrades }) => degrades === service.id);
  return problem ? { ...service, state: 'degraded', reason: titled(problem.title, problem.cause) } : service;
}

/** Being down outranks a request, which outranks any other problem. */
function overview(
  { quitting, inbox, everythingStopped, services }: ShownState,
  problems: Problem[],
): Pick<Health, 'mood' | 'summary'> {
  const [worst] = problems;
  if (quitting) return { mood: 'starting', summary: t('Quitting…') };
  if (everythingStopped && services[0]?.state === 'stopped')
    return { mood: 'down', summary: t('You stopped everything') };
  if (worst?.severity === 'down' && !worst.passing) return { mood: 'down', summary: worst.title };
  // One who was denied cannot keep the icon marked.
  const count = inbox.items.filter(({ isRepeat }) => !isRepeat).length;
  if (count) return { mood: 'attention', summary: t('Waiting for you: {count}', { count }) };
  if (!worst || worst.severity === 'advice')
    return { mood: 'fine', summary: problems.find(({ headline }) => headline)?.title ?? t('All is well') };
  return { mood: worst.passing ? 'starting' : 'attention', summary: worst.title };
}

/** Completes the snapshot with what the features have `reported`. */
export function withHealth<State extends ShownState>(
  state: State,
  reported: Problem[],
  redact: (text: string) => string,
): State & Health {
  const problems = [...reported.filter(isFirstWithCause), ...warningsIn(state.alerts, reported)]
    .map((problem) => ({ ...problem, title: redact(problem.title), cause: redact(problem.cause) }))
    .toSorted((a, b) => rankOf(a) - rankOf(b));
  return {
    ...state,
    services: state.services.map((service) => degraded(service, problems)),
    problems,
    ok: !problems.some(isFault),
    ...overview(state, problems),
  };
}
