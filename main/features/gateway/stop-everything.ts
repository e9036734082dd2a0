// The emergency stop: aborts what is running, and keeps the gateway stopped until the person starts it.
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { safeLine } from '../../../common/text.ts';
import { stored } from '../../base/stored.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import type { Given } from '../given.ts';
import { abortWork } from './abort-work.ts';

export interface EmergencyStop {
  /** It outlasts Clawtray, or the next login would start the gateway again. */
  isHeld: Watched<boolean>;
  /** Resolves to what the person should know besides. It fails if anything may still be running. */
  stop(): Promise<string | undefined>;
  release(): void;
}

/** With its work aborted it has nothing to finish, so this is only for it to close its files. */
const DRAIN_MS = 8000;
const MOST_NAMED = 10;

export function createEmergencyStop({
  gateway,
  services,
  profileHome,
  alerts,
  redactor,
}: Given): EmergencyStop {
  const { link } = gateway;
  const file = stored(join(profileHome, 'stopped.json'), 1, z.object({ held: z.boolean() }), alerts.warn);
  const isLocal = !('target' in gateway);
  const isHeld = observable(isLocal && file.initial?.held === true);
  let stopping: Promise<string | undefined> | undefined;

  isHeld.watch((held) => file.saveEventually({ held }));
  // Somebody has started it another way.
  link.state.watch(({ phase }) => phase === 'connected' && !stopping && isHeld.set(false));

  function listed(work: string[]): string {
    const more = work.length > MOST_NAMED ? [t('{count} more…', { count: work.length - MOST_NAMED })] : [];
    return [...work.slice(0, MOST_NAMED).map((words) => safeLine(words, redactor.redact, 300)), ...more].join(
      '\n',
    );
  }

  async function stop(): Promise<string | undefined> {
    const service = services.get('gateway');
    const wasConnected = isConnected(link);
    isHeld.set(isLocal);
    // First, since a gateway that is stopping refuses this, and resumes at its next start what it could not finish.
    const { inGateway, detached } = await abortWork(link);
    const deadline = setTimeout(() => void service.kill(), DRAIN_MS);
    try {
      await service.stop();
    } catch (error) {
      isHeld.set(false);
      const left = [...inGateway, ...detached];
      const work = left.length
        ? `${t('This may still be running:')}\n${listed(left)}`
        : t('Its running work was aborted.');
      throw new Error(`${t('The gateway was not stopped.')} ${messageOf(error)} ${work}`, { cause: error });
    } finally {
      clearTimeout(deadline);
    }
    if (detached.length)
      throw new Error(
        `${t('The gateway is stopped.')} ${t('This may still be running:')}\n${listed(detached)}`,
      );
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
    release: () => isHeld.set(false),
  };
}
