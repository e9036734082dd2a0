// What has changed in the config, with Keep and Revert.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { auditNote, editToUndo, rejectedTitle } from '../../../common/wording/drift.ts';
import type { Change } from '../../../main/features/drift/changes.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner, Empty, Row, Section, type PageProps } from '../../parts/layout.tsx';
import { shortPath } from '../../parts/paths.ts';
import { ChangeRow } from './change-row.tsx';
import { Timeline } from './timeline.tsx';

function adviceFor(change: Change, readOnly: string | null): string | false {
  if (readOnly) return editToUndo(change);
  if (change.revertible) return false;
  return change.path.startsWith('@env')
    ? t('Clawtray does not store values from .env. To undo this, edit the file.')
    : t('The accepted version cannot be opened now. To undo this, edit the file.');
}

export function ConfigPage({ state }: PageProps): VNode {
  const { revision, changes, count, problem, conversions, readOnly, audit } = state.drift;
  const { issues, unapplied, lastHealthy, wayBack, rejected } = state.configVerdict;
  const isRejected = Boolean(issues?.length);
  const canRevertAny = changes.some(({ revertible }) => revertible);
  useEffect(() => void call('readDrift', {}), []);
  const decide = (paths: string[] | undefined, canRevert: boolean): VNode => (
    <>
      <Action
        label={paths ? t('Keep') : t('Keep all')}
        run={() => call('acceptDrift', { revision, paths })}
      />
      {canRevert && !readOnly && (
        <Action
          label={paths ? t('Revert') : t('Revert all')}
          primary={!paths}
          run={() => call('revertDrift', { revision, paths })}
        />
      )}
    </>
  );
  return (
    <>
      {lastHealthy && (
        <Banner
          tone="critical"
          title={t('The gateway failed after its config changed')}
          text={t('You can restore the last version that worked.')}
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
          {count > 0 && !readOnly && (
            <Action label={t('Revert')} run={() => call('revertDrift', { revision })} />
          )}
        </Banner>
      )}
      {readOnly && (
        <Banner
          tone="neutral"
          text={`${readOnly}\n${t('To undo a change, edit the config where it is managed.')}`}
        />
      )}
      {conversions.length > 0 && (
        <div class="card list">
          {conversions.map(({ encoding, sample }) => (
            <Row key={encoding} title={encoding} note={sample && t('Preview: {sample}', { sample })}>
              <Action
                label={t('Convert to UTF-8')}
                run={() => call('convertConfig', { revision, encoding })}
              />
            </Row>
          ))}
        </div>
      )}
      {isRejected && (
        <Banner
          tone="critical"
          title={rejectedTitle(count > 0)}
          text={[
            ...issues!,
            t(
              'The gateway cannot start with this config. If it is running, it keeps using the previous one.',
            ),
            t('Fix the file, or restore an earlier version below.'),
          ].join('\n')}
        >
          {wayBack && !lastHealthy && !count && !readOnly && (
            <Action
              label={t('Restore')}
              primary
              run={() => call('restoreVersion', { revision, id: wayBack })}
            />
          )}
        </Banner>
      )}
      {unapplied && !isRejected && !problem && (
        <Banner
          tone="warning"
          text={t('The change is saved, but the gateway is still using the previous config.')}
        >
          <Action label={t('Restart')} run={() => call('service', { id: 'gateway', verb: 'restart' })} />
        </Banner>
      )}
      {rejected.length > 0 && (
        <Banner
          tone="neutral"
          text={[t('OpenClaw rejected these changes, and saved them next to the config:'), ...rejected].join(
            '\n',
          )}
        />
      )}
      {!problem && !count && !isRejected && (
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
              {issues?.length === 0 && <small>{t('Valid for OpenClaw')}</small>}
              {decide(undefined, canRevertAny)}
            </>
          }
        >
          <div class="card list">
            {changes.map((change) => (
              <ChangeRow key={change.id} change={change} advice={adviceFor(change, readOnly)}>
                {change.id !== '@file.size' && decide([change.id], change.revertible)}
              </ChangeRow>
            ))}
            {count > changes.length && <small>{t('{count} more…', { count: count - changes.length })}</small>}
          </div>
          {audit && <small>{auditNote(audit)}</small>}
        </Section>
      )}
      <Timeline state={state} />
      <small>{shortPath(state.about.configPath)}</small>
    </>
  );
}
