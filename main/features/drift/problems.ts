import { t } from '../../../common/i18n.ts';
import { button, reviewButton, stepToRun } from '../../../common/problems.ts';
import { clip } from '../../../common/text.ts';
import { rejectedTitle } from '../../../common/wording/drift.ts';
import type { ProblemOf } from '../feature.ts';
import type { DriftReport } from './annotations/report.ts';
import type { DriftCommands } from './commands.ts';
import { namesAll } from './sentences.ts';
import type { ConfigVerdict } from './verdict.ts';

type DriftProblem = ProblemOf<DriftCommands>;

const route = { page: 'config' } as const;
const MOST_LISTED = 3;
const LONGEST_BODY = 500;

const revertButton = (revision: string): DriftProblem['fix'] =>
  button('revert', t('Revert'), 'revertDrift', { revision });

function unreadableProblem(
  { state, revision, changes, conversions, readOnly }: DriftReport,
  cause: string,
): DriftProblem {
  // A guessed code page is not converted without the person seeing how it reads.
  const encoding = conversions.find((conversion) => conversion.encoding.startsWith('UTF'))?.encoding;
  const convert =
    encoding && !readOnly
      ? button('convert', t('Convert to UTF-8'), 'convertConfig', { revision, encoding })
      : undefined;
  const revert = changes[0]?.revertible && !readOnly ? revertButton(revision) : undefined;
  return {
    id: 'config-unreadable',
    severity: 'attention',
    title: state === 'missing' ? t('OpenClaw’s config is missing') : t('OpenClaw’s config cannot be read'),
    cause,
    fix: convert ?? revert,
    alternative: convert && revert,
    nextStep: revert
      ? t('Fix the file, or run “clawtray drift revert” to restore the version that you last accepted.')
      : t('Fix the file.'),
    route,
    notice: { key: `drift:${revision}` },
  };
}

function changedProblem({ revision, changes, count, readOnly, opening, audit }: DriftReport): DriftProblem {
  const lines = changes.slice(0, MOST_LISTED).map(({ path, sentence }) => `${sentence} (${clip(path, 60)})`);
  if (count > MOST_LISTED) lines.push(t('{count} more…', { count: count - MOST_LISTED }));
  const cause = lines.join('\n');
  const isRisky = changes[0]?.severity === 'critical';
  // One click keeps only what the notification shows whole.
  const isWhole = count <= MOST_LISTED && cause.length <= LONGEST_BODY && changes.every(namesAll);
  const keep = button('keep', t('Keep'), 'acceptDrift', { revision });
  return {
    id: 'config-changed',
    severity: 'attention',
    forReview: true,
    title: isRisky ? t('Risky change to OpenClaw’s config') : t('OpenClaw’s config has changed'),
    cause,
    fix: isWhole ? keep : reviewButton(route),
    alternative:
      !readOnly && changes.some(({ revertible }) => revertible) ? revertButton(revision) : undefined,
    nextStep: readOnly
      ? t('Read “clawtray drift”, then run “clawtray drift accept” or undo it where the config is managed.')
      : t('Read “clawtray drift”, then run “clawtray drift accept” or “clawtray drift revert”.'),
    route,
    notice: opening ? undefined : { key: `drift:${revision}${audit?.raised ? ':raised' : ''}` },
  };
}

/** It has no Revert: the release may not run on the config from before. */
const releaseProblem = (drift: DriftReport, version: string): DriftProblem => ({
  ...changedProblem(drift),
  title: t('The update to OpenClaw {version} changed the config', { version }),
  alternative: undefined,
  nextStep: t('Read “clawtray drift”, then run “clawtray drift accept” or “clawtray update undo”.'),
});

/** The config as an update left it. */
export interface Migrated {
  revision: string;
  version: string;
}

function fileProblems(drift: DriftReport, migrated: Migrated | undefined): DriftProblem[] {
  // With no baseline a missing file is a first run, not a loss.
  if (drift.state === 'clean' || (drift.state === 'missing' && !drift.count)) return [];
  if (migrated?.revision === drift.revision && !drift.problem)
    return [releaseProblem(drift, migrated.version)];
  return [drift.problem ? unreadableProblem(drift, drift.problem) : changedProblem(drift)];
}

function rejectedProblem({ revision, state }: DriftReport, verdict: ConfigVerdict): DriftProblem {
  const { issues, foundIn, wayBack, lastHealthy } = verdict;
  const isPending = state === 'changed';
  const restore =
    wayBack &&
    !lastHealthy &&
    !isPending &&
    button('restore', t('Restore'), 'restoreVersion', { revision, id: wayBack });
  return {
    id: 'config-rejected',
    severity: 'attention',
    forReview: true,
    title: rejectedTitle(isPending),
    cause: issues!.join('\n'),
    fix: restore || reviewButton(route),
    nextStep: isPending
      ? t('Fix the file, or run “clawtray drift revert” to restore the version that you last accepted.')
      : t('Fix the file, or restore an earlier version on the Config page.'),
    route,
    notice: foundIn ? { key: `verdict:${foundIn}` } : undefined,
  };
}

function verdictProblems(drift: DriftReport, verdict: ConfigVerdict): DriftProblem[] {
  const [{ revision }, { issues, lastHealthy, unapplied }] = [drift, verdict];
  const problems: DriftProblem[] = [];
  if (lastHealthy) {
    problems.push({
      id: 'config-suspect',
      severity: 'attention',
      title: t('The gateway failed after its config changed'),
      cause: t('You can restore the last version that worked.'),
      fix: button('restore', t('Restore'), 'restoreVersion', { revision, id: lastHealthy }),
      route,
      notice: { key: `suspect:${revision}` },
    });
  }
  if (issues?.length) problems.push(rejectedProblem(drift, verdict));
  // A restart is no advice while the file cannot be read.
  else if (unapplied && !drift.problem) {
    problems.push({
      id: 'config-unapplied',
      severity: 'advice',
      title: t('The gateway has not applied its config'),
      cause: t('The change is saved, but the gateway is still using the previous config.'),
      nextStep: stepToRun('clawtray restart gateway'),
      route,
    });
  }
  return problems;
}

const partialProblem = (): DriftProblem => ({
  id: 'env-not-compared',
  severity: 'advice',
  headline: true,
  title: t('Passwords in .env have not been checked for changes'),
  cause: t('The check needs a key from the keychain. Unlock the keychain.'),
  route,
});

export const driftProblems = (
  drift: DriftReport,
  verdict: ConfigVerdict,
  migrated?: Migrated,
): DriftProblem[] => [
  ...fileProblems(drift, migrated),
  ...(drift.isPartial ? [partialProblem()] : []),
  ...verdictProblems(drift, verdict),
];
