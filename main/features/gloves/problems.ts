import { t } from '../../../common/i18n.ts';
import { compact } from '../../../common/lists.ts';
import { button, restartGatewayFix } from '../../../common/problems.ts';
import type { ProblemOf } from '../feature.ts';
import type { GlovesCommands } from './commands.ts';
import type { GlovesState } from './gloves.ts';
import { tooOldForToken } from './token.ts';

const route = { page: 'secrets', focus: 'gloves' } as const;
const MOST_NAMED = 5;

function gatewayShutOut(starter: 'tray' | 'other'): ProblemOf<GlovesCommands> {
  const problem = {
    id: 'gloves-token-missing',
    severity: 'advice',
    title: t('The gateway cannot use gloves’ daemon'),
    route,
  } as const;
  if (starter === 'other') {
    return {
      ...problem,
      cause: t(
        'The gateway does not have the daemon’s token, because Clawtray did not start it. If it needs the daemon, let Clawtray start the gateway, or start both with the same GLOVES_DAEMON_TOKEN.',
      ),
    };
  }
  return {
    ...problem,
    cause: t(
      'The gateway started before the daemon’s token was available. Restart the gateway to give it the token.',
    ),
    ...restartGatewayFix(),
    headline: true,
    // Protect restarts it, and that may first have to finish its work.
    notice: { key: 'gloves-token-missing', afterMs: 5000 },
  };
}

/** A daemon that is down, or requests that cannot be read, are the gateway's and the inbox's to report. */
export function glovesProblems(state: GlovesState): ProblemOf<GlovesCommands>[] {
  const { open, tooOld, gatewayWithoutToken, expiring, unreadable } = state;
  return compact([
    open && {
      id: 'gloves-open',
      severity: 'advice',
      title: t('gloves is open to every local program'),
      cause: t('The gloves daemon has no token, so any program on this computer can read its secrets.'),
      fix: button('protect', t('Protect'), 'protectGloves'),
      route,
      notice: { key: 'gloves-open' },
    },
    tooOld && {
      id: 'gloves-too-old',
      severity: 'advice',
      title: t('gloves’ daemon was not started'),
      cause: tooOldForToken(),
      nextStep: t('Update gloves, or run “clawtray start gloves”.'),
      route,
      notice: { key: 'gloves-too-old' },
    },
    gatewayWithoutToken && gatewayShutOut(gatewayWithoutToken),
    expiring.length > 0 && {
      id: 'gloves-expiring',
      severity: 'advice',
      title: t('Secrets in gloves expire soon'),
      cause: expiring.slice(0, MOST_NAMED).join(', '),
      route,
      notice: { key: `gloves-expiring:${expiring.at(-1)}` },
    },
    unreadable.length > 0 && {
      id: 'gloves-unreadable',
      severity: 'attention',
      title: t('Some of gloves’ files cannot be read'),
      cause: unreadable.slice(0, MOST_NAMED).join('\n'),
      nextStep: t('Fix the file.'),
      route,
      notice: { key: 'gloves-unreadable', afterMs: 5000 },
    },
  ]);
}
