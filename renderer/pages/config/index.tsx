// What has changed in the config, with Keep and Revert.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner, Empty, Row, Section, type PageProps } from '../../parts/layout.tsx';
import { ChangeRow } from './change-row.tsx';
import { Timeline } from './timeline.tsx';

export function ConfigPage({ state }: PageProps): VNode {
  const { revision, changes, count, problem, conversions } = state.drift;
  const { issues, unapplied, lastHealthy, rejected } = state.configVerdict;
  useEffect(() => void call('readDrift', {}), []);
  const decide = (paths?: string[]): VNode => (
    <>
      <Action
        label={paths ? t('Keep') : t('Keep all')}
        run={() => call('acceptDrift', { revision, paths })}
      />
      <Action
        label={paths ? t('Revert') : t('Revert all')}
        primary={!paths}
        run={() => call('revertDrift', { revision, paths })}
      />
    </>
  );
  return (
    <>
      <small>{state.about.configPath}</small>
      {lastHealthy && (
        <Banner
          tone="critical"
          text={`${t('The gateway failed after its config changed')}\n${t('You can go back to the last version that it ran well on.')}`}
        >
          <Action
            label={t('Restore')}
            primary
            run={() => call('restoreVersion', { revision, id: lastHealthy })}
          />
        </Banner>
      )}
      {problem && (
        <Banner tone="critical" text={problem}>
          {count > 0 && <Action label={t('Revert')} run={() => call('revertDrift', { revision })} />}
        </Banner>
      )}
      {conversions.length > 0 && (
        <div class="card list">
          {conversions.map(({ encoding, sample }) => (
            <Row key={encoding} title={encoding} note={sample && t('Reads as: {sample}', { sample })}>
              <Action
                label={t('Convert to UTF-8')}
                run={() => call('convertConfig', { revision, encoding })}
              />
            </Row>
          ))}
        </div>
      )}
      {Boolean(issues?.length) && (
        <Banner tone="critical" text={[t('OpenClaw rejects the changed config'), ...issues!].join('\n')} />
      )}
      {unapplied && (
        <Banner
          tone="warning"
          text={t('Saved, but not yet applied: the gateway still runs on the config from before.')}
        >
          {!issues?.length && (
            <Action label={t('Restart')} run={() => call('service', { id: 'gateway', verb: 'restart' })} />
          )}
        </Banner>
      )}
      {rejected.length > 0 && (
        <Banner
          tone="neutral"
          text={[t('OpenClaw refused these writes and left them beside the config:'), ...rejected].join('\n')}
        />
      )}
      {!problem && !count && (
        <Empty
          icon="done"
          title={t('Nothing has changed')}
          text={t(
            'When an agent, an update or another app changes a setting, you will see what changed and can undo it.',
          )}
        />
      )}
      {!problem && count > 0 && (
        <Section
          title={t('Changes: {count}', { count })}
          actions={
            <>
              {issues?.length === 0 && <small>{t('OpenClaw finds it valid')}</small>}
              {decide()}
            </>
          }
        >
          <div class="card list">
            {changes.map((change) => (
              <ChangeRow key={change.path} change={change}>
                {change.path !== '@file.size' && decide([change.path])}
              </ChangeRow>
            ))}
            {count > changes.length && <small>{t('{count} more…', { count: count - changes.length })}</small>}
          </div>
        </Section>
      )}
      <Timeline state={state} />
    </>
  );
}
