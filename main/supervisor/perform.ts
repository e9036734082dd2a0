// Carries out the machine's effects on the real system. It decides nothing.
import type { Child, Children } from './children.ts';
import type { Log } from './log.ts';
import type { Effect, Finding } from './machine/types.ts';
import type { Manager, Service } from './service.ts';

/** An adopted process sends no exit event, so it is looked at this often. */
const ADOPTED_MS = 800;
/** Enough to reach back past a stack trace. */
const CAUSE_LINES = 60;

export interface Performer {
  perform(effect: Exclude<Effect, { type: 'wait' }>): Promise<Finding | void>;
  /** Stops watching an adopted process. */
  close(): void;
}

export type LogReader = Pick<Log, 'activity' | 'read' | 'mark' | 'readSinceMark'>;

/** `onExit` is told when our process may have ended. */
export function performerFor(
  service: Service,
  children: Children,
  log: LogReader,
  onExit: () => void,
): Performer {
  let child: Child | undefined;
  let manager: Manager | undefined;
  /** A process that was killed had no last words, so what it logged is not its cause. */
  let wasKilled = false;
  let exitWatch: ReturnType<typeof setInterval> | undefined;

  async function listener(): ReturnType<Children['listener']> {
    const port = service.port?.();
    return port ? children.listener(port).catch(() => undefined) : undefined;
  }

  async function adopt(): Promise<Finding> {
    const found = await children.adopt().catch(() => undefined);
    child = found;
    log.mark();
    if (found)
      exitWatch = setInterval(() => ['running', 'paused'].includes(found.liveness()) || onExit(), ADOPTED_MS);
    return { type: 'adopted', pid: found?.pid };
  }

  async function lookAtOthers(halted: boolean): Promise<Finding> {
    const probe = (await service.probe?.()) ?? 'down';
    const managed = await manager?.look(probe).catch(() => undefined);
    return { type: 'looked', probe, managed, mended: halted && service.mayBeMended?.() };
  }

  async function lookAt(
    ours: Child,
    { withProbe, ending }: Extract<Effect, { type: 'look' }>,
  ): Promise<Finding> {
    const liveness = ours.liveness();
    const isProbed = withProbe && liveness === 'running';
    const found = isProbed ? ((await service.probe?.()) ?? 'up') : 'down';
    const probe = isProbed && found === 'down' && service.isMigrating?.() ? 'booting' : found;
    const exit = ours.exit();
    const intent =
      liveness === 'gone' && ending
        ? await service.intent?.({
            pid: ours.pid,
            exit,
            lines: log.readSinceMark(CAUSE_LINES),
            requested: ending === 'byUs',
          })
        : undefined;
    return { type: 'looked', probe, child: { liveness, exit, intent, logActivity: log.activity() } };
  }

  async function findStranger(): Promise<Finding> {
    const holder = await listener();
    manager = holder && (await service.manager?.(holder.pid).catch(() => undefined));
    const report = await manager?.look('silent').catch(() => undefined);
    if (holder && report?.pid === holder.pid) return { type: 'ownerFound', pid: holder.pid, managed: true };
    manager = undefined;
    return { type: 'strangerFound', port: service.port?.(), holder };
  }

  async function findOwner(): Promise<Finding> {
    const pid = (await listener())?.pid;
    manager = await service.manager?.(pid).catch(() => manager);
    return { type: 'ownerFound', pid: pid ?? null, managed: manager !== undefined };
  }

  async function prepare(): Promise<Finding> {
    log.mark();
    const launch = await service.prepare();
    const couldRun = 'command' in launch || launch.trouble === 'attach-only';
    manager = couldRun ? await service.manager?.(undefined) : undefined;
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
          return child ? lookAt(child, effect) : lookAtOthers(effect.halted);
        case 'findOwner':
          return findOwner();
        case 'findStranger':
          return findStranger();
        case 'prepare':
          return prepare();
        case 'spawn':
          child = await children.start(effect.launch, onExit);
          return { type: 'spawned', pid: child.pid };
        case 'askManager':
          await manager!.control(effect.verb);
          return { type: 'managerAgreed', verb: effect.verb };
        case 'askToEnd':
          return { type: 'askedToEnd', agreed: await service.askToEnd!().catch(() => false) };
        case 'findCause': {
          const failure = { fatal: effect.fatal, lines: wasKilled ? [] : log.readSinceMark(CAUSE_LINES) };
          const cause = await service.explain?.(failure).catch(() => undefined);
          return { type: 'causeFound', lastLines: log.read(12), cause };
        }
        case 'signal':
          return child?.pid === effect.pid ? child.signal(effect.signal, effect.group) : undefined;
        case 'forgetChild': {
          const gone = child;
          child = undefined;
          wasKilled = gone?.exit()?.signal === 'SIGKILL';
          close();
          return gone?.forget();
        }
        case 'refuse':
          throw new Error(effect.reason);
      }
    },
  };
}
