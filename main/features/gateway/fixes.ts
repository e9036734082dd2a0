// The buttons that the gateway's problems offer.
import { t } from '../../../common/i18n.ts';
import type { Page } from '../../../common/pages.ts';
import { button, stepToRun } from '../../../common/problems.ts';
import type { ServiceStatus } from '../../../common/wording/services.ts';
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

/** For a service that is not running. */
export function fixToStart(service: ServiceStatus): Fix {
  if (service.trouble === 'attach-only')
    return {
      fix: opening('settings', t('Settings')),
      nextStep: t('Start the gateway yourself, or turn attachOnly off in the settings.'),
    };
  if (service.state === 'absent')
    return { fix: opening('setup', t('Setup')), nextStep: stepToRun('clawtray setup') };
  const fix = fixBy('start', service);
  if (service.trouble === 'node') return { ...fix, alternative: opening('settings', t('Settings')) };
  if (service.trouble === 'config') return { ...fix, alternative: opening('config', t('Config')) };
  return fix;
}
