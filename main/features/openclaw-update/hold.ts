// Keeps the gateway, and the rest of Clawtray, off OpenClaw's files while those are between two releases.
import { t } from '../../../common/i18n.ts';
import { whyNotOurGateway } from './owner.ts';
import type { Task, UpgradeParts } from './parts.ts';
import type { SwitchJournal } from './record.ts';

export const updatingReason = (): string => t('OpenClaw is being updated.');

export const freeze = ({ lock }: UpgradeParts, mayRun: boolean): void =>
  lock.frozen.set({ reason: updatingReason(), mayRun });

/** Resolves once nothing answers on its port, and it cannot be started. */
export async function stopGateway(parts: UpgradeParts): Promise<void> {
  const { services, gateway } = parts;
  const service = services.get('gateway');
  freeze(parts, false);
  await service.recheck();
  if (service.status.get().owner === 'service') throw new Error(whyNotOurGateway(parts));
  await service.stop();
  const probe = 'endpoint' in gateway && (await gateway.endpoint.probe());
  if (probe !== 'down' && probe !== 'stranger')
    throw new Error(t('A gateway is still running on that port. Stop it where it was started.'));
  // It is held back, and its row then says why.
  await service.start();
}

export function startGateway(parts: UpgradeParts): Promise<void> {
  freeze(parts, true);
  return parts.services.get('gateway').start();
}

/** Leaves the gateway running or stopped, as it was found. None is started only to be stopped, on the way to quitting. */
export async function unfreeze(
  { services, lock, access }: UpgradeParts,
  { signal }: Task,
  { vitals }: SwitchJournal,
  isOtherRelease: boolean,
): Promise<void> {
  const service = services.get('gateway');
  if (vitals.wasStopped) await service.stopOwn();
  if (isOtherRelease) access.expectRewordedJobs();
  lock.frozen.set(null);
  if (!signal.aborted) await service.recheck(true);
}
