import { t } from '../../../common/i18n.ts';
import { button, reviewButton, stepToRetry } from '../../../common/problems.ts';
import { clip } from '../../../common/text.ts';
import { notConnected } from '../../openclaw/api/lists.ts';
import { readingProblems } from '../../runtime/resource.ts';
import type { ProblemOf } from '../feature.ts';
import type { Gap } from './access.ts';
import type { AccessCommands } from './commands.ts';
import { HOLD_MS, type News } from './news.ts';
import { paragraph } from './plain.ts';
import { rowOf } from './rows.ts';
import type { TrackedGrant } from './tracker.ts';

type AccessProblem = ProblemOf<AccessCommands>;

const route = { page: 'access' } as const;
const MOST_LISTED = 3;
/** A file may be caught half written, and a database in the middle of an upgrade. */
const LOCAL_PATIENCE_MS = 5000;

function headlineOf({ grant: { kind, title, headline }, entry }: TrackedGrant): string {
  const name = clip(title, 60);
  if (headline) return headline;
  if (kind === 'policy') return t('The command policy was loosened');
  if (entry.accepted)
    return kind === 'job'
      ? t('The job “{name}” was changed', { name })
      : t('{name} now has more access', { name });
  return {
    sender: t('{name} can now message your assistant', { name }),
    owner: t('{name} is now a command owner', { name }),
    device: t('{name} was paired', { name }),
    node: t('Your assistant can now use {name}', { name }),
    command: t('{name} may now run without asking', { name }),
    job: t('The job “{name}” was scheduled', { name }),
  }[kind];
}

function singleProblem({ held, mark }: News): AccessProblem {
  const { id, kind, title, detail, from, revocable, howToRevoke, warning } = rowOf(held);
  const ofPolicy = kind === 'policy' && !held.grant.headline && `${title}.`;
  return {
    id: `access-new:${id}`,
    severity: 'attention',
    forReview: true,
    title: headlineOf(held),
    cause: paragraph(ofPolicy, detail, from, howToRevoke ?? warning),
    // One click keeps only what is shown whole.
    fix: held.grant.isUnknown
      ? reviewButton({ ...route, focus: id })
      : { key: 'keep', label: t('Keep'), command: { name: 'keepAccess', args: { grants: [{ id, mark }] } } },
    alternative: revocable ? button('revoke', t('Revoke'), 'revokeAccess', { id }) : undefined,
    nextStep: t('Run “clawtray access keep {id}” or “clawtray access revoke {id}”.', { id }),
    route: { ...route, focus: id },
    notice: { key: `access:${id}:${mark}`, afterMs: HOLD_MS },
  };
}

/** It has no Keep, since it does not show everything that one click would keep. */
function summaryProblem(news: News[], latest: number): AccessProblem {
  const lines = news.slice(-MOST_LISTED).map(({ held }) => headlineOf(held));
  if (news.length > MOST_LISTED) lines.push(t('There are more. None was granted through Clawtray.'));
  return {
    id: 'access-new',
    severity: 'attention',
    forReview: true,
    title: t('There are several new entries under Access'),
    cause: lines.join('\n'),
    fix: reviewButton(route),
    nextStep: t('Read “clawtray access”, then keep or revoke what is new.'),
    route,
    notice: { key: `access:burst:${latest}`, afterMs: HOLD_MS },
  };
}

export function newsProblems(news: News[]): AccessProblem[] {
  const inBursts = news.filter(({ burst }) => burst !== undefined);
  const latest = inBursts.reduce((highest, { burst = 0 }) => Math.max(highest, burst), 0);
  return [
    ...news.filter(({ burst }) => burst === undefined).map(singleProblem),
    ...(inBursts.length ? [summaryProblem(inBursts, latest)] : []),
  ];
}

export function gapProblems(
  all: Gap[],
  isGatewayServing: boolean,
  isGatewayStarting: boolean,
): AccessProblem[] {
  // Another problem tells of a config that cannot be read, or of a release that is too old.
  const isAwaited = ({ state, message }: Gap): boolean =>
    state === 'unread' || message === notConnected().message;
  const failures = all.filter(({ state, isAsked }) => state === 'failed' && (isGatewayServing || !isAsked));
  const patience = failures.every(({ isAsked }) => isAsked) ? undefined : LOCAL_PATIENCE_MS;
  return readingProblems([...failures, ...(isGatewayServing ? all.filter(isAwaited) : [])], {
    id: 'access',
    unread: t('Still reading who has access…'),
    unreadable: t('Clawtray cannot tell who has access'),
    retry: { name: 'readAccess', args: {} },
    nextStep: stepToRetry('clawtray access'),
    route,
    // What keeps the gateway from serving is announced already, and is most likely the same thing.
    afterMs: isGatewayServing ? patience : null,
    // A gateway makes or upgrades its database as it starts.
  }).map((problem) => (isGatewayStarting ? { ...problem, passing: 'first-look' } : problem));
}
