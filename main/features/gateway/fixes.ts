// The buttons that the gateway's problems offer.
import { t } from '../../../common/i18n.ts';
import { doctorRoute, type Page } from '../../../common/pages.ts';
import { button, stepToRetry, stepToRun } from '../../../common/problems.ts';
import type { ServiceStatus } from '../../../common/wording/services.ts';
import { advisesDoctor, refusesOnlyValues } from '../../openclaw/refusals.ts';
import type { ProblemOf } from '../feature.ts';
import type { GatewayCommands } from './commands.ts';

export type GatewayProblem = ProblemOf<GatewayCommands>;
export type Fix = Pick<GatewayProblem, 'fix' | 'alternative' | 'nextStep'>;

/** One that was started elsewhere gets no button, since Clawtray would have to refuse. */
export function fixBy(verb: 'start' | 'stop' | 'restart', { id, state, owner }: ServiceStatus): Fix {
  if (owner === 'external' && verb !== 'start')
    return {
      nextStep: verb === 'stop' ? t('Stop it where it was started.') : t('Restart it where it was started.'),
    };
  const label = {
    start: state === 'stopped' ? t('Start') : t('Retry'),
    stop: t('Stop'),
    restart: t('Restart'),
  }[verb];
  return {
    fix: button(verb === 'start' ? 'retry' : verb, label, 'service', { id, verb }),
    nextStep: stepToRun(`clawtray ${verb} ${id}`),
  };
}

const opening = (page: Page, label: string): GatewayProblem['fix'] => button(page, label, 'open', { page });

/** Starting it again cannot help. Doctor rewrites the config, so its button opens the window, which says so first. */
function fixOfConfig({ lastLines }: ServiceStatus, retry: Fix): Fix {
  const alternative = opening('config', t('Config'));
  if (!advisesDoctor(lastLines))
    return { ...retry, alternative, nextStep: t('Fix openclaw.json. The gateway then starts by itself.') };
  const doctor: GatewayProblem['fix'] = button('doctor', t('Run Doctor…'), 'open', doctorRoute);
  if (refusesOnlyValues(lastLines))
    return {
      fix: alternative,
      alternative: doctor,
      nextStep: t(
        'Correct the value in openclaw.json. If it worked in an older OpenClaw, run “openclaw doctor --fix” instead.',
      ),
    };
  return {
    fix: doctor,
    alternative,
    nextStep: t(
      'Run “openclaw doctor --fix”, which updates or removes old settings, or fix openclaw.json yourself.',
    ),
  };
}

/** For a service that is not running. */
export function fixToStart(service: ServiceStatus, areSettingsDamaged: boolean): Fix {
  // Damaged settings also mean attach-only, and `settings set` cannot mend them.
  if (service.trouble === 'attach-only' && areSettingsDamaged)
    return {
      fix: opening('settings', t('Settings')),
      nextStep: t('Fix or remove the file, and start Clawtray again.'),
    };
  if (service.trouble === 'attach-only')
    return {
      fix: opening('settings', t('Settings')),
      nextStep: t(
        'Start the gateway yourself, or run “clawtray settings set attachOnly false” to let Clawtray start it.',
      ),
    };
  if (service.state === 'absent')
    return { fix: opening('setup', t('Setup')), nextStep: stepToRun('clawtray setup') };
  const fix = fixBy('start', service);
  if (service.trouble === 'config') return fixOfConfig(service, fix);
  if (service.state === 'failed') fix.nextStep = stepToRetry(`clawtray start ${service.id}`);
  return service.trouble === 'node' ? { ...fix, alternative: opening('settings', t('Settings')) } : fix;
}
