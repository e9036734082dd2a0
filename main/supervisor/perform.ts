// Carries out the machine's effects on the real system. It decides nothing.
import type { Child, Children } from './children.ts';
import type { Log } from './log.ts';
import type { Effect, Finding } from './machine/types.ts';
import type { Manager, Service } from './service.ts';

/** An adopted process sends no exit event, so it is looked at this often. */
const ADOPTED_MS = 800;

export interface Performer {
  perform(effect: Exclude<Effect, { type: 'wait' }>): Promise<Finding | void>;
  /** Stops watching an adopted process. */
  close(): void;
}

export type LogReader = Pick<Log, 'activity' | 'read'>;

/** `onExit` is told when our process may have ended. */
export function performerFor(
  service: Service,
  children: Children,
  log: LogReader,
  onExit: () => void,
): Performer {
  let child: Child | undefined;
  let manager: Manager | undefined;
  let exitWatch: ReturnType<typeof setInterval> | undefined;

  async function listener(): ReturnType<Children['listener']> {
    const port = service.port?.();
    return port ? children.listener(port).catch(() => undefined) : undefined;
  }

  async function adopt(): Promise<Finding> {
    const found = await children.adopt().catch(() => undefined);
    child = found;
    if (found)
      exitWatch = setInterval(() => ['running', 'paused'].includes(found.liveness()) || onExit(), ADOPTED_MS);
    return { type: 'adopted', pid: found?.pid };
  }

  async function look(withProbe: boolean): Promise<Finding> {
    if (!child) return { type: 'looked', probe: (await service.probe?.()) ?? 'down' };
    const liveness = child.liveness();
    const probe = withProbe && liveness === 'running' ? ((await service.probe?.()) ?? 'up') : 'down';
    return { type: 'looked', probe, child: { liveness, exit: child.exit(), logActivity: log.activity() } };
  }

  async function findOwner(): Promise<Finding> {
    const pid = (await listener())?.pid;
    manager = await service.manager?.(pid).catch(() => manager);
    return { type: 'ownerFound', pid: pid ?? null, managed: manager !== undefined };
  }

  async function prepare(): Promise<Finding> {
    const launch = await service.prepare();
    manager = 'command' in launch ? await service.manager?.(undefined) : undefined;
    return { type: 'prepared', launch, managed: manager !== undefined };
  }

  const close = (): void => clearInterval(exitWatch);

  return {
    close,
    async perform(effect) {
      switch (effect.type) {
        case 'adopt':
          return adopt();
        case 'look':
          return look(effect.withProbe);
        case 'findOwner':
          return findOwner();
        case 'findStranger':
          return { type: 'strangerFound', port: service.port?.(), holder: await listener() };
        case 'prepare':
          return prepare();
        case 'spawn':
          child = await children.start(effect.launch, onExit);
          return { type: 'spawned', pid: child.pid };
        case 'askManager':
          await manager!.control(effect.verb);
          return { type: 'managerAgreed', verb: effect.verb };
        case 'findCause': {
          const explanation = effect.fatal ? await service.explain?.().catch(() => undefined) : undefined;
          return { type: 'causeFound', lastLines: log.read(12), explanation };
        }
        case 'signal':
          return child?.pid === effect.pid ? child.signal(effect.signal, effect.group) : undefined;
        case 'forgetChild': {
          const gone = child;
          child = undefined;
          close();
          return gone?.forget();
        }
        case 'refuse':
          throw new Error(effect.reason);
      }
    },
  };
}
