// Puts a refused or stale gateway credential right.
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { orderService } from '../../openclaw/cli/gateway.ts';
import type { GatewayDeps } from './index.ts';

/** Carries out the fix that the auth report names. */
export async function repairAuth(deps: GatewayDeps, turn: Turn): Promise<void> {
  const { gateway, openclaw, editor } = deps;
  const supervisor = deps.services.get('gateway');
  switch (gateway.state.get().auth.fix) {
    case 'restart':
      await deps.refuseRestart();
      return supervisor.restart();
    case 'forget-pasted':
      return gateway.paste('');
    case 'reinstall-service':
      await deps.refuseRestart();
      await orderService(openclaw, 'install', true, { turn });
      return gateway.refreshCredential();
    case 'generate':
      await deps.refuseRestart();
      await editor.set(turn, await deps.newGatewayToken());
      // It is running on a token that it made up, and does not swap that for a configured one.
      return supervisor.status.get().owner === 'external' ? undefined : supervisor.restart();
    default:
      throw new Error(t('There is nothing to fix automatically. See the Status page.'));
  }
}
