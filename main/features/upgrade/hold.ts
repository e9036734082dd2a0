// Keeps the gateway, and the rest of Clawtray, off OpenClaw's files while those are between two releases.
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { whyNotOurGateway } from './owner.ts';
import type { UpgradeParts } from './parts.ts';
import type { Journal } from './record.ts';

/** `files`: nothing may run on them. `review`: the gateway runs, and what has changed is not yet compared. */
export type Held = 'files' | 'review' | null;

export interface Hold {
  state: Watched<Held>;
  take(held: Held): void;
  /** Resolves once nothing answers on its port, and it cannot be started. */
  stopGateway(): Promise<void>;
  startGateway(): Promise<void>;
  /** Leaves the gateway running or stopped, as it was found. */
  end(journal: Journal, isOtherRelease: boolean): Promise<void>;
}

export const heldReason = (): string => t('OpenClaw is being updated.');

/** `isQuitting` keeps a gateway from being started only to be stopped. */
export function createHold(parts: UpgradeParts, isQuitting: () => boolean): Hold {
  const { services, gateway, openclaw, drift, access } = parts;
  const state = observable<Held>(null);

  function take(held: Held): void {
    state.set(held);
    openclaw.reserve(held === 'files' ? heldReason() : undefined);
    drift.hold(held ? heldReason() : undefined);
    if (held) access.hold();
  }

  return {
    state,
    take,
    async stopGateway() {
      const service = services.get('gateway');
      take('files');
      await service.recheck();
      if (service.status.get().owner === 'service') throw new Error(whyNotOurGateway(parts));
      await service.stop();
      const probe = 'endpoint' in gateway && (await gateway.endpoint.probe());
      if (probe !== 'down' && probe !== 'stranger')
        throw new Error(t('A gateway still answers on its port. Stop it where it was started.'));
      // It is held back, and its row then says why.
      await service.start();
    },
    async startGateway() {
      take('review');
      await services.get('gateway').start();
    },
    async end({ vitals }, isOtherRelease) {
      const service = services.get('gateway');
      if (vitals.wasStopped) await service.stopOwn();
      take(null);
      access.release(isOtherRelease);
      if (!isQuitting()) await service.recheck(true);
    },
  };
}
