import { t } from '../../../common/i18n.ts';
import { compact } from '../../../common/lists.ts';
import { button, stepToRetry, stepToRun } from '../../../common/problems.ts';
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

export function upgradeProblems(facts: UpgradeFacts): UpgradeProblem[] {
  const { isSwitching, progress, plan, failure, available, refusal, terminal } = facts;
  if (isSwitching) {
    const [title, cause] = [t('Updating OpenClaw…'), progress ?? updatingReason()];
    return [{ id: 'openclaw-updating', severity: 'down', title, cause, route, passing: 'first-look' }];
  }
  const isOffered = available && !progress && !plan;
  return compact([
    failure && {
      id: 'openclaw-update-failed',
      severity: 'attention',
      // Once Clawtray has gone back, whatever is still amiss has a problem of its own.
      forReview: failure.wentBack,
      title: failure.title,
      cause: failure.cause,
      fix: button('dismiss', t('Dismiss'), 'dismissUpgradeFailure'),
      nextStep: stepToRetry('clawtray update'),
      route,
      notice: { key: `openclaw-update-failed:${failure.title}` },
    },
    terminal && {
      id: 'openclaw-command-differs',
      severity: 'advice',
      title: t('The “openclaw” command in your terminal is {found}, but the gateway is {version}', {
        found: nameOf(terminal.found),
        version: terminal.version,
      }),
      cause: t('That command may reject or damage the gateway’s data. Run “{command}”.', terminal),
      fix: button('retry', t('Look again'), 'findOpenClaw'),
      nextStep: t('Then run “clawtray restart gateway” to switch Clawtray back to that copy.'),
      route,
    },
    isOffered && {
      id: 'openclaw-update-available',
      severity: 'advice',
      title: t('OpenClaw {version} is available', { version: available }),
      cause:
        refusal ??
        t('Clawtray downloads it and shows what it would change. Nothing is updated until you agree.'),
      fix: refusal ? undefined : button('review', t('Review update'), 'planUpgrade', { to: available }),
      nextStep: refusal ?? stepToRun('clawtray update'),
      route,
      notice: { key: `openclaw-update:${available}` },
    },
  ]);
}
