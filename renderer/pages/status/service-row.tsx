// One service, with what can be done with it and its log.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { doctorRoute } from '../../../common/pages.ts';
import {
  stateLabel,
  verbsFor,
  type ServiceState,
  type ServiceStatus,
} from '../../../common/wording/services.ts';
import { call } from '../../bridge.ts';
import { Action, Dialog, Opens } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Badge, Failure, Lines, Row, type PageProps, type Tone } from '../../parts/layout.tsx';
import { relative, useNow } from '../../parts/time.ts';

const TONES: Record<ServiceState, Tone> = {
  absent: 'neutral',
  stopped: 'neutral',
  starting: 'neutral',
  running: 'good',
  degraded: 'warning',
  backoff: 'warning',
  failed: 'critical',
};

function LogDialog({ service: { id, label }, close }: { service: ServiceStatus; close(): void }): VNode {
  const [search, setSearch] = useState('');
  const [exported, setExported] = useState('');
  const second = Math.floor(useNow(1000) / 1000);
  const { value: lines, error } = useLoaded(() => call('logs', { id, lines: 500, search }), [search, second]);
  const box = useRef<HTMLPreElement>(null);
  const following = useRef(true);
  useEffect(() => {
    if (following.current) box.current?.scrollTo(0, box.current.scrollHeight);
  }, [lines]);
  return (
    <Dialog title={t('{label} log', { label })} close={close}>
      <div class="actions">
        <input
          class="grow"
          type="search"
          maxLength={200}
          aria-label={t('Search')}
          placeholder={t('Search')}
          onInput={(event) => setSearch(event.currentTarget.value)}
          onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
        />
        <Action label={t('Export')} run={() => call('exportLog', { id }).then(setExported)} />
      </div>
      <pre
        ref={box}
        class="scroll log"
        tabIndex={0}
        onScroll={({ currentTarget: pre }) =>
          (following.current = pre.scrollTop + pre.clientHeight > pre.scrollHeight - 20)
        }
      >
        {lines?.join('\n') || (search ? t('No line matches.') : t('Nothing has been logged.'))}
      </pre>
      <Failure text={error} />
      <small>{exported ? t('Saved as {file}', { file: exported }) : t('Secrets are masked.')}</small>
    </Dialog>
  );
}

export function ServiceRow({ service, go }: { service: ServiceStatus } & Pick<PageProps, 'go'>): VNode {
  const { id, label, state, owner, pid, reason, lastLines, fatal, trouble, drainUntil } = service;
  const now = useNow(drainUntil ? 1000 : 60_000);
  const owners = {
    tray: t('Started by Clawtray'),
    service: t('Run by the system’s service manager'),
    external: t('Started outside Clawtray'),
  };
  const running = [owner && owners[owner], pid && t('Process {pid}', { pid })].filter(Boolean).join(' · ');
  const deadline =
    drainUntil && t('It will be forced to stop {when} at the latest.', { when: relative(drainUntil, now) });
  return (
    <div class="stack">
      <Row
        id={id}
        title={label}
        badge={<Badge tone={TONES[state]}>{stateLabel(service)}</Badge>}
        note={[reason, deadline, running]}
      >
        {drainUntil && <Action label={t('Force stop')} run={() => call('service', { id, verb: 'kill' })} />}
        {verbsFor(service).map(({ verb, label: words }) => (
          <Action
            key={verb}
            label={words}
            primary={verb === 'start'}
            run={() => call('service', { id, verb })}
          />
        ))}
        {id === 'gateway' && state === 'running' && (
          <Action label={t('Dashboard')} run={() => call('openDashboard', {})} />
        )}
        {(fatal || (owner === 'service' && trouble === 'config')) && trouble !== 'rival' && (
          <button type="button" aria-haspopup="dialog" onClick={() => go(doctorRoute)}>
            {t('Run Doctor…')}
          </button>
        )}
        {state === 'absent' ? (
          <Action label={t('Look again')} run={() => call('service', { id, verb: 'start' })} />
        ) : (
          <Opens label={t('Log')} dialog={(close) => <LogDialog service={service} close={close} />} />
        )}
      </Row>
      {state === 'failed' && lastLines.length > 0 && <Lines lines={lastLines} />}
    </div>
  );
}
