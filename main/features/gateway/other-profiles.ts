// The gateways that went on running when Clawtray was switched to another profile, or to another computer.
import { join } from 'node:path';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, until, type Watched } from '../../../common/observable.ts';
import { createTimer, waitUntil } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import type { Env } from '../../../native/environment.ts';
import { childEnv } from '../../base/env.ts';
import { listFolder } from '../../base/files.ts';
import { openKeychain } from '../../base/keychain.ts';
import { processes } from '../../base/processes.ts';
import { watchConfig } from '../../openclaw/config/live.ts';
import { listProfiles, profileOf, withProfile } from '../../openclaw/config/profile.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { localEndpoint } from '../../openclaw/connection/endpoint.ts';
import { connectLocally } from '../../openclaw/connection/local.ts';
import { setQueuedMessagesAside } from '../../openclaw/database/queued-messages.ts';
import { recordedChild, type Child } from '../../supervisor/children.ts';
import type { GatewayProblem } from './fixes.ts';
import { DRAIN_MS, halt, type Halted } from './halt.ts';
import { openHold } from './hold.ts';
import type { EmergencyStopDeps } from './stop-everything.ts';

export interface OtherGateways {
  /** The names of the profiles in which one runs that Clawtray started. */
  running: Watched<string[]>;
  /** Each fault and note names its profile. One that Clawtray did not start is only told of. */
  haltAll(): Promise<Omit<Halted, 'isStopped'>>;
  stop(): void;
}

interface Other {
  name: string;
  profileHome: string;
  /** Absent where it was chosen by variables that this launch does not have. */
  env: Env | undefined;
  child: Child | undefined;
}

const LOOK_MS = 5000;
const CONNECT_MS = 10_000;

const isRunning = (child: Child | undefined): child is Child =>
  child !== undefined && ['running', 'paused'].includes(child.liveness());

async function end(child: Child): Promise<void> {
  await child.signal('SIGTERM', false);
  await waitUntil(() => !isRunning(child), DRAIN_MS, 100);
  await child.signal('SIGKILL', true);
  if (!(await waitUntil(() => !isRunning(child), DRAIN_MS, 100)))
    throw new Error(t('The process is still running after being killed.'));
  child.forget();
}

export function watchOtherGateways(deps: EmergencyStopDeps): OtherGateways {
  const { host, home, profile: present, gateway, alerts, redactor, openclaw } = deps;
  const running = observable<string[]>([]);

  async function find(key: string): Promise<Other> {
    const profileHome = join(home, 'profiles', key);
    const env = listProfiles(host.env)
      .map((name) => withProfile(childEnv(host.env), name))
      .find((candidate) => profileOf(candidate).key === key);
    const child = await recordedChild(join(profileHome, 'run', 'gateway.json'), processes, alerts.warn).catch(
      (error) => void alerts.warn(messageOf(error)),
    );
    return { name: nameOf(key.replace(/-[0-9a-f]{8}$/, '')), profileHome, env, child };
  }
  const keys = listFolder(join(home, 'profiles')).filter((key) => key !== present.key || 'target' in gateway);
  const others = Promise.all(keys.map(find));

  async function look(): Promise<void> {
    running.set((await others).flatMap(({ name, child }) => (isRunning(child) ? name : [])));
    if (running.get().length) timer.set(LOOK_MS);
  }
  const timer = createTimer(look);
  void look();

  async function haltOne({ profileHome, env, child }: Other): Promise<Halted | undefined> {
    const isOurs = isRunning(child);
    const hold = isOurs ? openHold(profileHome, alerts.warn) : undefined;
    hold?.updateEventually({ held: true, emptied: undefined });
    const emptied = (): void => hold?.updateEventually({ emptied: true });
    if (!env) {
      const link: Link = { state: observable({ phase: 'waiting', session: 0 }), deviceId: () => undefined };
      const setQueueAside = (): Promise<number> =>
        Promise.reject(new Error(t('Clawtray does not know where its data folder is.')));
      return isOurs ? halt({ link, setQueueAside, stop: () => end(child), emptied }, redactor) : undefined;
    }
    const profile = profileOf(env);
    const config = watchConfig(profile, redactor);
    const keychain = openKeychain(env, join(host.bundles, 'keychain.cjs'), profile.key, redactor);
    try {
      if (!isOurs) {
        const endpoint = localEndpoint(env, profile, config);
        if (profile.key === present.key || !['up', 'booting'].includes(await endpoint.probe()))
          return undefined;
        // Two profiles may name one port, and so may a tunnel.
        if (endpoint.port() === gateway.state.get().port) return undefined;
        return {
          isStopped: false,
          faults: [t('Clawtray did not start that gateway. Switch to its profile in Settings.')],
          notes: [],
        };
      }
      const { link, stop } = connectLocally({ ...deps, env, profileHome, keychain }, profile, config);
      await until(link.state, ({ phase }) => phase !== 'waiting', CONNECT_MS);
      const setQueueAside = (): Promise<number> =>
        setQueuedMessagesAside(profile, config.value(), openclaw, host.bundles);
      return await halt({ link, setQueueAside, stop: () => end(child), emptied }, redactor).finally(stop);
    } finally {
      config.stop();
      keychain.stop();
    }
  }

  return {
    running,
    async haltAll() {
      const all = await Promise.all(
        (await others).map(async (other) => {
          const halted = await haltOne(other).catch((error): Halted => ({
            isStopped: false,
            faults: [messageOf(error)],
            notes: [],
          }));
          if (!halted) return { faults: [], notes: [] };
          const { isStopped, faults, notes } = halted;
          const head = isStopped
            ? t('The gateway of the profile “{name}” is stopped.', { name: other.name })
            : t('The gateway of the profile “{name}” was not stopped.', { name: other.name });
          const words = [[head, ...faults, ...notes].join(' ')];
          return faults.length ? { faults: words, notes: [] } : { faults: [], notes: words };
        }),
      );
      await look();
      return { faults: all.flatMap(({ faults }) => faults), notes: all.flatMap(({ notes }) => notes) };
    },
    stop: timer.dispose,
  };
}

export const otherGatewayProblems = (names: string[], watched: string): GatewayProblem[] =>
  names.map((name) => ({
    id: `other-gateway:${name}`,
    severity: 'advice',
    title: t('The gateway of the profile “{name}” is still running', { name }),
    cause: t(
      'Clawtray started that gateway, but now monitors “{watched}”, so its requests and problems are not shown. Stop everything stops both.',
      { watched },
    ),
    nextStep: t('To stop only that gateway, switch back to its profile.'),
    route: { page: 'settings' },
  }));
