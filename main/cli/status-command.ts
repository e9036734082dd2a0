// `clawtray status`: the services and the list of problems, as text, JSON and an exit code.
import { t } from '../../common/i18n.ts';
import { isFault, isListed, type Problem } from '../../common/problems.ts';
import { nameOf, shellWord } from '../../common/text.ts';
import { isoTime } from '../../common/time.ts';
import { pauseLine } from '../../common/wording/decisions.ts';
import type { ServiceStatus } from '../../common/wording/services.ts';
import type { Call, Snapshot } from '../app.ts';
import { follow, json, type CliCommand } from './command.ts';
import { dismissalOf } from './dismiss-command.ts';
import { indented, print, printJson } from './output.ts';

/** Just after a connection, the sources have yet to answer. By this time each has, or has timed out. */
const FIRST_LOOK_MS = 16_000;

function settledSnapshot(call: Call): Promise<Snapshot> {
  const deadline = performance.now() + FIRST_LOOK_MS;
  return follow(call, (snapshot) => {
    if (!('problems' in (snapshot as object)))
      throw new Error(
        t(
          'An older version of Clawtray is still running. Run “clawtray quit --leave-running”, then start Clawtray again.',
        ),
      );
    const undecided =
      !snapshot.ok && snapshot.problems.filter(isFault).every(({ passing }) => passing === 'first-look');
    return undecided && performance.now() < deadline ? undefined : snapshot;
  });
}

/** A headless Clawtray has no Status page to name. */
const nextStepOf = ({ nextStep, fix }: Problem, { desktop }: Snapshot['about']): string | null =>
  nextStep ?? (fix && desktop ? t('Choose “{label}” on the Status page.', { label: fix.label }) : null);

/** The fields from `secretMatchesConfig` on are the ones that users of the gateway-guard script read. */
function asJson({ ok, services, problems, gateway, settings, about }: Snapshot): object {
  const { state, pid, reason } = services[0]!;
  const running = state === 'running' || state === 'degraded';
  // That script knows of no service but the gateway.
  const fault = problems.find((problem) => isFault(problem) && !problem.id.startsWith('service:'));
  return {
    ok,
    services: services.map(({ id, state, owner, pid, reason }) => ({ id, state, owner, pid, reason })),
    problems: problems.map((problem) => {
      const { id, severity, title, cause, agents = [] } = problem;
      return { id, severity, title, cause, fix: nextStepOf(problem, about), agents };
    }),
    profile: about.profile,
    pausedUntil: isoTime(settings.pausedUntil),
    secretMatchesConfig: gateway.auth.matches,
    running,
    pid,
    reason: gateway.auth.reason ?? reason ?? fault?.cause ?? (running ? 'ok' : state),
    recommendedAction: gateway.auth.fix ?? (running || state === 'starting' ? 'none' : 'start'),
    configPath: about.configPath,
    authMode: gateway.authMode,
    gatewayPort: gateway.port,
  };
}

function serviceLines({ id, state, owner, pid, reason, lastLines }: ServiceStatus): string[] {
  const process = [owner, pid && `pid ${pid}`].filter(Boolean).join(', ');
  const line = [id.padEnd(10), state.padEnd(9), process && `(${process})`, reason].filter(Boolean).join(' ');
  return [line, ...(state === 'failed' ? indented(lastLines) : [])];
}

function problemLines(problem: Problem, step: string | null): string[] {
  const { id, severity, title, cause } = problem;
  const notes = [
    ...cause.split('\n').filter((line) => !step?.startsWith(line)),
    ...(step ? [`→ ${step}`] : []),
    ...(isFault(problem) && dismissalOf(problem)
      ? [
          `→ ${t('To dismiss this problem: {command}', { command: `clawtray dismiss ${/^[\w:/.@-]+$/.test(id) ? id : shellWord(id)}` })}`,
        ]
      : []),
  ];
  return [`${severity.padEnd(10)} ${title}`, ...indented(notes)];
}

function asLines({ services, problems, about, settings: { pausedUntil } }: Snapshot): string[] {
  const listed = problems.filter(isListed);
  const notes = [
    ...(about.profile === 'default' ? [] : [t('Profile: {name}', { name: nameOf(about.profile) })]),
    ...listed.flatMap((problem) => problemLines(problem, nextStepOf(problem, about))),
    ...(pausedUntil === null ? [] : [pauseLine(pausedUntil)]),
  ];
  return [...services.flatMap(serviceLines), ...(notes.length ? ['', ...notes] : [])];
}

export const statusCommand: CliCommand = {
  about: () => t('Show the services, and any problems with what to do'),
  details: () => [t('Exits with 0 if all is well, and with 1 if something needs fixing.')],
  examples: ['status', 'status --json'],
  flags: { json },
  async run({ call, flags }) {
    const snapshot = await settledSnapshot(call);
    if (flags.json) printJson(asJson(snapshot));
    else print(...asLines(snapshot));
    return snapshot.ok ? 0 : 1;
  },
};
