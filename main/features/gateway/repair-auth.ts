// Puts a refused or stale gateway credential right.
import { t } from '../../../common/i18n.ts';
import { orderService } from '../../openclaw/cli/gateway.ts';
import type { OpenClaw } from '../../openclaw/command.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import { newToken } from '../../openclaw/connection/credentials.ts';
import type { Gateway } from '../../openclaw/connection/gateway.ts';
import type { Supervisor } from '../../supervisor/supervisor.ts';

/** Carries out the fix that the auth report names. */
export async function repairAuth(
  gateway: Gateway,
  supervisor: Supervisor,
  openclaw: OpenClaw,
  editor: ConfigEditor,
): Promise<void> {
  switch (gateway.state.get().auth.fix) {
    case 'restart':
      return supervisor.restart();
    case 'forget-pasted':
      return gateway.paste('');
    case 'reinstall-service':
      await orderService(openclaw, 'install', true);
      return gateway.refreshCredential();
    case 'generate':
      await editor.set([[['gateway', 'auth', 'token'], newToken()]]);
      // It is running on a token that it made up, and does not swap that for a configured one.
      return supervisor.status.get().owner === 'external' ? undefined : supervisor.restart();
    default:
      throw new Error(t('There is nothing to fix automatically. See Status.'));
  }
}
