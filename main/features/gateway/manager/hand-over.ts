// Gives the gateway to the system's service manager, and takes it back.
import { t } from '../../../../common/i18n.ts';
import { orderService } from '../../../openclaw/cli/gateway.ts';
import { usualProfile } from '../../../openclaw/config/profile.ts';
import { serviceFile } from '../../../openclaw/service-file.ts';
import type { Given } from '../../given.ts';

export async function installService({ services, openclaw, env, profile }: Given): Promise<void> {
  const gateway = services.get('gateway');
  const { owner } = gateway.status.get();
  if (owner === 'service') throw new Error(t('The gateway is a service already.'));
  if (owner === 'external')
    throw new Error(
      t('The gateway was started outside Clawtray. Stop it where it was started, and try again.'),
    );
  const usual = usualProfile(env, profile);
  if (usual.configPath !== profile.configPath || usual.stateDir !== profile.stateDir)
    throw new Error(
      t(
        'OpenClaw installs a service only for {folder}, and this gateway’s state is elsewhere. Nothing was changed.',
        { folder: usual.stateDir },
      ),
    );
  await gateway.stopOwn();
  try {
    await orderService(openclaw, 'install', serviceFile(env, profile) !== undefined);
    if (!serviceFile(env, profile))
      throw new Error(t('OpenClaw installed no service. Run “openclaw gateway install” to see why.'));
  } finally {
    // This finds the service, or without one starts the gateway as before.
    await gateway.start();
  }
}

export async function removeService({ services, openclaw, env, profile }: Given): Promise<void> {
  const gateway = services.get('gateway');
  if (!serviceFile(env, profile))
    throw new Error(t('The gateway has no service that OpenClaw installed, so there is none to remove.'));
  const wasManaged = gateway.status.get().owner === 'service';
  // Stopped on request first, so that its end is not announced as an outage.
  if (wasManaged) await gateway.stop();
  try {
    await orderService(openclaw, 'uninstall');
    await gateway.detach();
  } finally {
    if (wasManaged) await gateway.start();
  }
}
