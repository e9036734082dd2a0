// The emergency stop: aborts what is running, and keeps the gateway stopped until the person starts it.
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { sleep } from '../../../common/tasks.ts';
import { stored } from '../../base/stored.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { requestWithExtras } from '../../openclaw/connection/extras.ts';
import type { Given } from '../given.ts';

export interface EmergencyStop {
  /** It outlasts Clawtray, or the next login would start the gateway again. */
  isHeld: Watched<boolean>;
  stop(): Promise<void>;
  release(): void;
}

const sessionList = z.object({
  sessions: z.array(
    z.object({ key: z.string(), status: z.string().nullish(), hasActiveRun: z.boolean().nullish() }),
  ),
});
const taskList = z.object({ tasks: z.array(z.object({ id: z.string() })) });

const MOST = 500;
/** A gateway that does not answer is stopped all the same. */
const ABORT_MS = 4000;
/** With its work aborted it has nothing to finish, so this is only for it to close its files. */
const DRAIN_MS = 8000;

async function abortRuns(link: Link): Promise<void> {
  const { sessions } = sessionList.parse(
    await requestWithExtras(link, 'sessions.list', { limit: MOST }, { activeOnly: true }),
  );
  const running = sessions.filter(({ hasActiveRun, status }) => hasActiveRun || status === 'running');
  await Promise.all(
    running.map(({ key }) => requestWithExtras(link, 'sessions.abort', { key }, { clearQueued: true })),
  );
}

/** Jobs, subagents and commands in the background. One may end by itself meanwhile, and is then refused. */
async function cancelTasks(link: Link): Promise<void> {
  if (!link.has('tasks.cancel')) return;
  const { tasks } = taskList.parse(
    await link.request('tasks.list', { status: ['queued', 'running'], limit: MOST }),
  );
  await Promise.allSettled(tasks.map(({ id }) => link.request('tasks.cancel', { taskId: id })));
}

/** Resolves to why some work may still be running. */
async function abortWork(link: Link): Promise<string | undefined> {
  const failures = [abortRuns(link), cancelTasks(link)].map((work) => work.then(() => undefined, messageOf));
  return Promise.race([
    Promise.all(failures).then((all) => all.find(Boolean)),
    sleep(ABORT_MS).then(() => t('The gateway has not answered yet.')),
  ]);
}

export function createEmergencyStop({ gateway, services, profileHome, alerts }: Given): EmergencyStop {
  const { link } = gateway;
  const file = stored(join(profileHome, 'stopped.json'), 1, z.object({ held: z.boolean() }), alerts.warn);
  const isLocal = !('target' in gateway);
  const isHeld = observable(isLocal && file.initial?.held === true);
  let stopping: Promise<void> | undefined;

  isHeld.watch((held) => file.saveEventually({ held }));
  // Somebody has started it another way.
  link.state.watch(({ phase }) => phase === 'connected' && !stopping && isHeld.set(false));

  async function stop(): Promise<void> {
    const service = services.get('gateway');
    isHeld.set(isLocal);
    // First, since a gateway that is stopping refuses this, and resumes at its next start what it could not finish.
    const failure = await abortWork(link);
    const deadline = setTimeout(() => void service.kill(), DRAIN_MS);
    try {
      await service.stop();
    } catch (error) {
      isHeld.set(false);
      const work = failure
        ? t('Its work could not be aborted: {cause}', { cause: failure })
        : t('Its running work was aborted.');
      throw new Error(`${t('The gateway was not stopped.')} ${messageOf(error)} ${work}`, { cause: error });
    } finally {
      clearTimeout(deadline);
    }
  }

  return {
    isHeld,
    stop: () => (stopping ??= stop().finally(() => (stopping = undefined))),
    release: () => isHeld.set(false),
  };
}
