import { t } from '../../../common/i18n.ts';
import { stepToRetry, stepToRun } from '../../../common/problems.ts';
import { nameOf } from '../../../common/text.ts';
import type { ProblemOf } from '../feature.ts';
import type { UpgradeCommands } from './commands.ts';
import { updatingReason } from './hold.ts';
import { ROUTE as route } from './parts.ts';
import type { Content } from './record.ts';
import type { Activity } from './upgrade.ts';

type UpgradeProblem = ProblemOf<UpgradeCommands>;

export interface UpgradeFacts extends Activity {
  isSwitching: boolean;
  failure: Content['failure'];
  available: string | null;
  /** What to do instead, where Clawtray is not the one to update it. */
  refusal: string | null;
  /** The person's own `openclaw`, where the gateway runs another release. */
  terminal: { found: string; version: string; command: string } | null;
}

/** Once Clawtray has gone back, whatever is still amiss has a problem of its own. */
const failureProblem = ({ title, cause, wentBack }: NonNullable<Content['failure']>): UpgradeProblem => ({
  id: 'openclaw-update-failed',
  severity: 'attention',
  forReview: wentBack,
  title,
  cause,
  fix: { key: 'dismiss', label: t('Dismiss'), command: { name: 'dismissUpgradeFailure', args: {} } },
  nextStep: stepToRetry('clawtray update'),
  route,
  notice: { key: `openclaw-update-failed:${title}` },
});

const terminalProblem = ({
  found,
  version,
  command,
}: NonNullable<UpgradeFacts['terminal']>): UpgradeProblem => ({
  id: 'openclaw-command-differs',
  severity: 'advice',
  title: t('The “openclaw” in your terminal is {found}, and the gateway is {version}', {
    found: nameOf(found),
    version,
  }),
  cause: t('It may refuse or damage the gateway’s state. Run “{command}”.', { command }),
  fix: { key: 'retry', label: t('Look again'), command: { name: 'findOpenClaw', args: {} } },
  nextStep: t('Then run “clawtray restart gateway”, and Clawtray uses that install again.'),
  route,
});

const availableProblem = (version: string, refusal: string | null): UpgradeProblem => ({
  id: 'openclaw-update-available',
  severity: 'advice',
  title: t('OpenClaw {version} is out', { version }),
  cause:
    refusal ?? t('Clawtray installs it beside this one and shows what it would change. Then you decide.'),
  fix: refusal
    ? undefined
    : { key: 'review', label: t('Review update'), command: { name: 'planUpgrade', args: { to: version } } },
  nextStep: refusal ?? stepToRun('clawtray update'),
  route,
  notice: { key: `openclaw-update:${version}` },
});

export function upgradeProblems(facts: UpgradeFacts): UpgradeProblem[] {
  const { isSwitching, progress, plan, failure, available, refusal, terminal } = facts;
  if (isSwitching) {
    const [title, cause] = [t('Updating OpenClaw…'), progress ?? updatingReason()];
    return [{ id: 'openclaw-updating', severity: 'down', title, cause, route, passing: 'first-look' }];
  }
  return [
    failure && failureProblem(failure),
    terminal && terminalProblem(terminal),
    available && !progress && !plan && availableProblem(available, refusal),
  ].flatMap((problem) => problem || []);
}
