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
    ? t('Clawtray keeps no values from .env. To undo this, edit the file.')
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
          text={t('You can go back to the last version that it ran well on.')}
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
          text={`${readOnly}\n${t('To undo a change, make it where the config is managed.')}`}
        />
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
      {isRejected && (
        <Banner
          tone="critical"
          title={rejectedTitle(count > 0)}
          text={[
            ...issues!,
            t('The gateway cannot start on it. One that is running keeps to the config from before.'),
            t('Fix the file, or go back to an earlier version below.'),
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
          text={t('Saved, but not yet applied: the gateway still runs on the config from before.')}
        >
          <Action label={t('Restart')} run={() => call('service', { id: 'gateway', verb: 'restart' })} />
        </Banner>
      )}
      {rejected.length > 0 && (
        <Banner
          tone="neutral"
          text={[t('OpenClaw refused these writes and left them beside the config:'), ...rejected].join('\n')}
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
              {issues?.length === 0 && <small>{t('OpenClaw finds it valid')}</small>}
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
