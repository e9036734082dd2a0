// The emergency stop: aborts what is running, and keeps the gateway stopped until the person starts it.
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { firstFew } from '../../../common/lists.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { coalesce } from '../../../common/tasks.ts';
import { storedValue } from '../../base/stored.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import type { Deps } from '../feature.ts';
import { abortWork } from './abort-work.ts';
import { disableAtLogin, enableAtLogin } from './manager/at-login.ts';

export interface EmergencyStop {
  /** It outlasts Clawtray, or the next login would start the gateway again. */
  isHeld: Watched<boolean>;
  reason(): string;
  /** Resolves to what the person should know besides. It fails if anything may still be running. */
  stop(): Promise<string | undefined>;
  release(): Promise<void>;
}

/** With its work aborted it has nothing to finish, so this is only for it to close its files. */
const DRAIN_MS = 8000;
const MOST_NAMED = 10;

const record = z.object({
  held: z.boolean(),
  /** The service that was kept from starting at login. */
  disabled: z.object({ name: z.string(), user: z.boolean() }).optional(),
});

export function createEmergencyStop(
  deps: Deps<
    'env' | 'profile' | 'profileHome' | 'alerts' | 'redactor' | 'openclaw' | 'gateway' | 'services' | 'lock'
  >,
): EmergencyStop {
  const { gateway, services, alerts, redactor, lock } = deps;
  const { link } = gateway;
  const file = storedValue(join(deps.profileHome, 'stopped.json'), record, { held: false }, alerts.warn);
  const isLocal = !('target' in gateway);
  const isHeld = observable(isLocal && (file.get().held || file.problem !== undefined));
  let stopping: Promise<string | undefined> | undefined;

  isHeld.watch((held) => file.updateEventually({ held }));
  // Somebody has started it another way.
  link.state.watch(({ phase }) => phase === 'connected' && isLocal && !stopping && release());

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

  function release(): Promise<void> {
    isHeld.set(false);
    return startAtLoginAgain();
  }

  /** Resolves to what went wrong. */
  const keepServiceStopped = (pid: number | null): Promise<string | undefined> =>
    disableAtLogin(deps, pid, (disabled) => file.updateEventually({ disabled })).then(
      () => undefined,
      (error) => t('Its service will start again at your next login. {cause}', { cause: messageOf(error) }),
    );

  function listed(work: string[]): string {
    const lines = work.map((words) => redactor.safeLine(words, 300));
    return firstFew(lines, MOST_NAMED).join('\n');
  }

  const mayStillRun = (work: string[]): string => `${t('This may still be running:')}\n${listed(work)}`;

  async function stop(): Promise<string | undefined> {
    const service = services.get('gateway');
    const wasConnected = isConnected(link);
    isHeld.set(isLocal);
    // A Restart that waited for its turn would undo this.
    lock.refuseWaiting(t('Stop everything was chosen meanwhile, so nothing was done.'));
    // First, since a gateway that is stopping refuses this, and resumes at its next start what it could not finish.
    const { inGateway, detached } = await abortWork(link);
    const { owner, pid } = service.status.get();
    const disabling = owner === 'service' ? keepServiceStopped(pid) : undefined;
    const deadline = setTimeout(() => void service.kill(), DRAIN_MS);
    try {
      await service.stop();
    } catch (error) {
      await disabling;
      await release();
      const left = [...inGateway, ...detached];
      const work = left.length ? mayStillRun(left) : t('Its running work was aborted.');
      throw new Error(`${t('The gateway was not stopped.')} ${messageOf(error)} ${work}`, { cause: error });
    } finally {
      clearTimeout(deadline);
    }
    const faults = [await disabling, detached.length && mayStillRun(detached)].filter(Boolean);
    if (faults.length) throw new Error([t('The gateway is stopped.'), ...faults].join(' '));
    if (!wasConnected)
      return t(
        'The gateway was not connected, so commands that it left in the background were not looked for.',
      );
    if (!inGateway.length) return undefined;
    return `${t('This had not ended when the gateway stopped, and may be taken up again when it starts:')}\n${listed(inGateway)}`;
  }

  return {
    isHeld,
    stop: () => (stopping ??= stop().finally(() => (stopping = undefined))),
    release,
    reason: () =>
      file.problem && !file.get().held
        ? t('Clawtray cannot tell whether you chose Stop everything. It stays stopped until you start it.')
        : t('You chose Stop everything. It stays stopped until you start it.'),
  };
}
