// A gateway whose process answers, and which still does nothing for us.
import { t } from '../../../common/i18n.ts';
import { GATEWAY_PATIENCE_MS, button, stepToRun } from '../../../common/problems.ts';
import type { ServiceStatus } from '../../../common/wording/services.ts';
import { APPLY_PATIENCE_MS, type AuthReport } from '../../openclaw/connection/auth-report.ts';
import type { GatewayState } from '../../openclaw/connection/gateway.ts';
import type { Hindrance } from '../../openclaw/connection/hindrance.ts';
import { fixBy, type GatewayProblem } from './fixes.ts';

export function hindranceWords({ kind, detail }: Hindrance): Pick<GatewayProblem, 'title' | 'cause'> {
  return {
    scopes: {
      title: t('Clawtray needs to be paired with the gateway'),
      cause: t(
        'The gateway accepts the credential, but does not grant the scopes {scopes}. This is usual behind a forwarded port or in a container. Clawtray cannot see requests until it is paired as a device.',
        { scopes: detail },
      ),
    },
    suspended: {
      title: t('The gateway is not accepting work'),
      cause: t(
        'Another program has suspended the gateway. It accepts no new work until it is resumed or restarted.',
      ),
    },
    database: {
      title: t('The gateway cannot use its database'),
      cause: t(
        'The database reports “{words}”. Stop the gateway and check the disk. If state/openclaw.sqlite is damaged, restore it from a backup.',
        { words: detail },
      ),
    },
  }[kind];
}

export function hindranceProblem(hindrance: Hindrance, service: ServiceStatus): GatewayProblem {
  const id = `gateway-${hindrance.kind}`;
  const problem = { id, severity: 'down', ...hindranceWords(hindrance), route: { page: 'status' } } as const;
  switch (hindrance.kind) {
    case 'scopes':
      return {
        ...problem,
        severity: 'attention',
        fix: button('pair', t('Pair'), 'pairWithGateway'),
        nextStep: t(
          'Run “clawtray pair”, then approve it with “openclaw devices approve” where the gateway runs.',
        ),
        // An earlier pairing takes a moment to be read from the keychain.
        notice: { key: id, afterMs: 5000 },
      };
    case 'suspended':
      // A backup or a snapshot suspends it for a moment.
      return { ...problem, ...fixBy('restart', service), notice: { key: id, afterMs: GATEWAY_PATIENCE_MS } };
    case 'database':
      return { ...problem, ...fixBy('stop', service), notice: { key: id, afterMs: 3000 } };
  }
}

/** The one thing to do about the credential. Pasting one takes input, which the Status page asks for. */
function credentialFix(fix: AuthReport['fix']): Pick<GatewayProblem, 'fix' | 'nextStep'> {
  if (fix === null) return {};
  if (fix === 'paste') return { fix: button('fix', t('Enter the token…'), 'open', { page: 'status' }) };
  const { label, inTerminal } = {
    restart: { label: t('Restart'), inTerminal: 'clawtray restart gateway' },
    'reinstall-service': {
      label: t('Reinstall the service'),
      inTerminal: 'openclaw gateway install --force',
    },
    generate: { label: t('Generate a token'), inTerminal: undefined },
    'forget-pasted': { label: t('Forget that copy'), inTerminal: undefined },
  }[fix];
  return {
    fix: button('fix', label, 'repairAuth'),
    nextStep: inTerminal && stepToRun(inTerminal),
  };
}

export function credentialProblem(
  { auth }: GatewayState,
  service: ServiceStatus | undefined,
): GatewayProblem | undefined {
  const refused = auth.matches === false;
  if (!(refused || auth.reason)) return undefined;
  return {
    id: 'gateway-credential',
    severity: refused ? 'attention' : 'advice',
    title: t('The gateway’s credential needs attention'),
    cause: auth.reason ?? t('The gateway does not accept the configured credential.'),
    ...(auth.fix === 'restart' && service?.owner === 'external'
      ? fixBy('restart', service)
      : credentialFix(auth.fix)),
    route: { page: 'status' },
    notice: refused
      ? { key: `auth:${auth.fix}`, afterMs: auth.mayBeApplying ? APPLY_PATIENCE_MS : 0 }
      : undefined,
  };
}
