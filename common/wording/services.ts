// How a supervised service stands, what can be done with it, and the words for both.
import { labelled, t } from '../i18n.ts';

export type ServiceState = 'absent' | 'stopped' | 'starting' | 'running' | 'degraded' | 'backoff' | 'failed';
export type Owner = 'tray' | 'service' | 'external';

/** The kind of thing that is wrong, where it is known. It decides which fix is offered. */
export type Trouble =
  | 'config'
  | 'database'
  | 'disk'
  | 'install'
  | 'node'
  | 'rival'
  | 'hang'
  | 'stopped-outside'
  | 'attach-only'
  /** Its manager is stopping it. */
  | 'stopping';

export interface ServiceStatus {
  id: string;
  label: string;
  state: ServiceState;
  owner: Owner | null;
  pid: number | null;
  reason: string | null;
  trouble: Trouble | null;
  /** Numbers the present outage, from the first failure until it is up again or stopped on request. */
  outage: number | null;
  /** The last lines it logged before it failed. */
  lastLines: string[];
  /** It was never started, for want of something it needs. */
  blocked: boolean;
  /** It ended with a fatal exit code. */
  fatal: boolean;
  /** Set while it finishes its work: when it will be killed. */
  drainUntil: number | null;
}

/** One rule for enabling a button or menu item and for guarding its command. */
export function can(status: ServiceStatus, verb: 'start' | 'stop' | 'restart'): boolean {
  if (status.trouble === 'attach-only' || status.trouble === 'stopping') return false;
  if (verb === 'start') return ['stopped', 'failed', 'backoff'].includes(status.state);
  if (status.owner === 'external' || status.drainUntil !== null) return false;
  return (
    ['starting', 'running', 'degraded'].includes(status.state) ||
    (verb === 'stop' && status.state === 'backoff')
  );
}

export function stateLabel({ state, drainUntil, trouble }: ServiceStatus): string {
  const labels: Record<ServiceState, string> = {
    absent: t('Not set up'),
    stopped: t('Stopped'),
    starting: t('Starting'),
    running: t('Running'),
    degraded: t('Needs attention'),
    backoff: t('Restarting'),
    failed: t('Failed'),
  };
  return drainUntil === null && trouble !== 'stopping' ? labels[state] : t('Stopping');
}

/** What can be done with a service now, with the words for it. */
export function verbsFor(service: ServiceStatus): { verb: 'start' | 'restart' | 'stop'; label: string }[] {
  const all = [
    { verb: 'start', label: service.state === 'stopped' ? t('Start') : t('Retry') },
    { verb: 'restart', label: t('Restart') },
    { verb: 'stop', label: t('Stop') },
  ] as const;
  return all.filter(({ verb }) => can(service, verb));
}

/** Such as “Gateway: Running”. */
export const serviceLine = (service: ServiceStatus): string => labelled(service.label, stateLabel(service));
