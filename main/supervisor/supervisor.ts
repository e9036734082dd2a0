// Runs the lifecycle machine for one service: feeds it events, one at a time, and has its effects carried out.
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable, until, type Watched } from '../../common/observable.ts';
import { coalesce, createTimer, queue } from '../../common/tasks.ts';
import type { ServiceStatus } from '../../common/wording/services.ts';
import type { Children } from './children.ts';
import { detectClockJumps } from './clock-jumps.ts';
import { initialState, transition } from './machine/transition.ts';
import type { Effect, Event, Order } from './machine/types.ts';
import { performerFor, type LogReader } from './perform.ts';
import type { Service } from './service.ts';

export interface Supervisor {
  status: Watched<ServiceStatus>;
  start(): Promise<void>;
  /** Resolves once it has ended, and rejects if it will not. */
  stop(): Promise<void>;
  /** Stops it only if Clawtray started it. */
  stopOwn(): Promise<void>;
  restart(): Promise<void>;
  /** Cuts a drain short. */
  kill(): Promise<void>;
  /** Follows a request to end, which it has not acted on, with the stop signal. */
  insist(): Promise<void>;
  /** Takes it back from a manager that no longer has it. */
  detach(): Promise<void>;
  /** Looks again now. With `changed`, something it needs is different, so a blocked start is retried. */
  recheck(changed?: boolean): Promise<void>;
  /** Stops watching, and leaves the process as it is. */
  release(): Promise<void>;
}

export function supervise(service: Service, children: Children, log: LogReader): Supervisor {
  let state = initialState(service);
  const status = observable(state.status);
  const inOrder = queue();
  const clock = detectClockJumps();

  function apply(event: Event): Effect[] {
    const next = transition(state, event, {
      ...service.wishes?.(),
      now: performance.now(),
      wall: Date.now(),
      random: Math.random(),
    });
    state = next.state;
    status.set(state.status);
    return next.effects;
  }

  /** Follows an event through the findings that it leads to, until the machine waits. */
  async function handle(event: Event): Promise<void> {
    if (clock.hasJumped()) apply({ type: 'clockJumped' });
    for (const effect of apply(event)) {
      if (effect.type === 'wait') {
        clock.expectIn(effect.ms);
        timer.set(effect.ms);
        continue;
      }
      const finding = await performer.perform(effect);
      if (finding) await handle(finding);
    }
  }

  /** Why the process that is being ended is still there. */
  let refusal: string | undefined;
  const isEnding = (): boolean => state.phase.name === 'ending';
  async function look(): Promise<void> {
    try {
      await handle({ type: 'tick' });
    } catch (error) {
      if (isEnding()) refusal = messageOf(error);
      await handle({ type: 'error', message: messageOf(error) });
    }
    if (!isEnding()) refusal = undefined;
  }
  const lookNow = coalesce(look, inOrder);
  const timer = createTimer(lookNow);
  const performer = performerFor(service, children, log, () => void lookNow());
  /** Its failure goes to whoever gave it. */
  const order = (type: Order['type']): Promise<void> => inOrder(() => handle({ type })).then(lookNow);

  async function stopBy(type: 'stop' | 'stopOwn'): Promise<void> {
    apply({ type: 'holdBack' });
    await order(type);
    await until(status, () => !isEnding() || refusal !== undefined, service.policy.drainMs + 10_000);
    if (!isEnding()) return;
    const cause = refusal ?? t('The process is still running after being killed.');
    throw new Error(t('{label} could not be stopped. {cause}', { label: service.label, cause }));
  }

  void lookNow();
  return {
    status,
    start: () => order('start'),
    stop: () => stopBy('stop'),
    stopOwn: () => stopBy('stopOwn'),
    restart: () => order('restart'),
    kill: () => order('kill'),
    insist: () => order('insist'),
    detach: () => order('detach'),
    recheck: (changed) => (changed ? order('needsChanged') : lookNow()),
    async release() {
      apply({ type: 'release' });
      timer.dispose();
      // A spawn in progress still gets its record, so that the next launch adopts it.
      await inOrder(performer.close);
    },
  };
}
