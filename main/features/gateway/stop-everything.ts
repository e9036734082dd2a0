// The emergency stop: aborts what is running, and keeps the gateway stopped until the person starts it.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { coalesce } from '../../../common/tasks.ts';
import type { Context } from '../../base/context.ts';
import { setQueuedMessagesAside } from '../../openclaw/database/queued-messages.ts';
import type { Deps } from '../feature.ts';
import { DRAIN_MS, halt } from './halt.ts';
import { openHold } from './hold.ts';
import { disableAtLogin, enableAtLogin } from './manager/at-login.ts';
import { watchOtherGateways, type OtherGateways } from './other-profiles.ts';

export interface EmergencyStop {
  /** It outlasts Clawtray, or the next login would start the gateway again. */
  isHeld: Watched<boolean>;
  others: OtherGateways;
  reason(): string;
  /** Resolves to what the person should know besides. It fails if anything may still be running. */
  stop(): Promise<string | undefined>;
  release(): Promise<void>;
}

export type EmergencyStopDeps = Context &
  Deps<'host' | 'profile' | 'config' | 'openclaw' | 'gateway' | 'services' | 'lock'>;

export function createEmergencyStop(deps: EmergencyStopDeps): EmergencyStop {
  const { host, profile, config, openclaw, gateway, services, alerts, redactor, lock } = deps;
  const { link } = gateway;
  const file = openHold(deps.profileHome, alerts.warn);
  const others = watchOtherGateways(deps);
  const isLocal = !('target' in gateway);
  const isHeld = observable(isLocal && (file.get().held || file.problem !== undefined));
  let stopping: Promise<string | undefined> | undefined;

  isHeld.watch((held) => file.updateEventually({ held, emptied: undefined }));
  // Somebody has started it another way.
  link.state.watch(({ phase }) => phase === 'connected' && isLocal && !stopping && letGo());

  const startAtLoginAgain = coalesce(async () => {
    const { disabled } = file.get();
    if (!disabled || isHeld.get()) return;
    try {
      await enableAtLogin(deps, disabled);
      file.updateEventually({ disabled: undefined });
    } catch (error) {
      alerts.warn(t('The gateway’s service no longer starts at login. {cause}', { cause: messageOf(error) }));
    }
  });

  function letGo(): Promise<void> {
    isHeld.set(false);
    return startAtLoginAgain();
  }

  async function setQueueAside(): Promise<number> {
    const freeze = lock.frozen.get();
    if (freeze) throw new Error(freeze.reason);
    // A gateway elsewhere is not stopped, so its queue drains into the runs that are aborted.
    return isLocal ? setQueuedMessagesAside(profile, config.value(), openclaw, host.bundles) : 0;
  }

  /** Resolves to what went wrong. */
  const keepServiceStopped = (pid: number | null): Promise<string | undefined> =>
    disableAtLogin(deps, pid, (disabled) => file.updateEventually({ disabled })).then(
      () => undefined,
      (error) =>
        t('The gateway’s service will start again at your next login. {cause}', { cause: messageOf(error) }),
    );

  async function stop(): Promise<string | undefined> {
    const service = services.get('gateway');
    isHeld.set(isLocal);
    // A Restart that waited for its turn would undo this.
    lock.refuseWaiting(t('This was cancelled, because Stop everything was chosen in the meantime.'));
    let disabling: Promise<string | undefined> | undefined;
    function stopProcess(): Promise<void> {
      const { owner, pid } = service.status.get();
      if (owner === 'service') disabling = keepServiceStopped(pid);
      const deadline = setTimeout(() => void service.kill(), DRAIN_MS);
      return service.stop().finally(() => clearTimeout(deadline));
    }
    const emptied = (): void => file.updateEventually({ emptied: true });
    const [own, rest] = await Promise.all([
      halt({ link, setQueueAside, stop: stopProcess, emptied }, redactor),
      others.haltAll(),
    ]);
    const atLogin = await disabling;
    if (!own.isStopped) await letGo();
    const faults = [...(own.isStopped && atLogin ? [atLogin] : []), ...own.faults, ...rest.faults];
    const notes = [...own.notes, ...rest.notes];
    if (!faults.length) return notes.join('\n') || undefined;
    const head = own.isStopped ? t('The gateway is stopped.') : t('The gateway was not stopped.');
    throw new Error([`${head} ${faults.join('\n')}`, ...notes].join('\n'));
  }

  return {
    isHeld,
    others,
    stop: () => (stopping ??= stop().finally(() => (stopping = undefined))),
    async release() {
      const { held, emptied } = file.get();
      await letGo();
      // The stop may have been cut off, or have found the database locked. The person was told of the latter.
      if (held && !emptied) await setQueueAside().catch(() => {});
    },
    reason: () =>
      file.problem && !file.get().held
        ? t(
            'Clawtray cannot tell whether you chose Stop everything, so the gateway stays stopped until you start it.',
          )
        : t('You chose Stop everything. The gateway stays stopped until you start it.'),
  };
}
