// The versions of the config that were kept, and going back to one.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import type { Snapshot } from '../../../main/app.ts';
import type { Version } from '../../../main/features/drift/history.ts';
import { call } from '../../bridge.ts';
import { Action, Dialog, Opens } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Badge, Banner, Failure, Progress, Row, Section } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';
import { ChangeRow } from './change-row.tsx';

function CompareDialog({
  version,
  revision,
  close,
}: {
  version: Version;
  revision: string;
  close(): void;
}): VNode {
  const { id } = version;
  const { value: changes, error } = useLoaded(() => call('compareVersion', { id }), [revision]);
  const { value: refusal, error: checkError } = useLoaded(() => call('checkVersion', { id }), [revision]);
  const [copies, setCopies] = useState<string[]>();
  const restore = {
    label: t('Restore'),
    run: () => call('restoreVersion', { revision, id, reviewed: changes !== undefined }),
  };
  const canRestore = refusal === undefined ? !version.fault && !error : refusal === null;
  return (
    <Dialog
      title={t('Restore the version from {when}?', { when: stamp(version.at) })}
      close={close}
      submit={canRestore ? restore : undefined}
    >
      {refusal ? (
        <Banner tone="critical" title={t('This version cannot be restored')} text={refusal}>
          <Action label={t('Save a copy')} run={() => call('copyVersion', { id }).then(setCopies)} />
        </Banner>
      ) : (
        <Failure text={error ?? checkError} />
      )}
      {copies && (
        <p role="status">{t('Saved as {files}, so that you can fix it.', { files: copies.join(', ') })}</p>
      )}
      {changes?.length === 0 && <p>{t('No setting would change. Only comments or layout differ.')}</p>}
      {Boolean(changes?.length) && (
        <div class="card list">
          {changes!.map((change) => (
            <ChangeRow key={change.id} change={change} />
          ))}
        </div>
      )}
      {refusal === undefined && !checkError && (
        <Progress text={t('Checking whether OpenClaw accepts this version…')} />
      )}
      {refusal === null && <small>{t('The current version stays in the history.')}</small>}
    </Dialog>
  );
}

export function Timeline({ state: { history, drift, keychain } }: { state: Snapshot }): VNode {
  const [shown, setShown] = useState(6);
  const reasons: Record<Version['reason'], string> = {
    found: t('The first version that Clawtray saw'),
    changed: t('Saved by another program'),
    refresh: t('Routine token refresh'),
    clawtray: t('Saved through Clawtray'),
    replaced: t('Before Clawtray changed it'),
    backup: t('One of OpenClaw’s backups'),
  };
  return (
    <Section
      title={t('Versions')}
      actions={
        history.versions.length > shown && <button onClick={() => setShown(100)}>{t('Show more')}</button>
      }
    >
      {keychain.problem && (
        <Banner
          tone="warning"
          text={`${keychain.problem}\n${t('Changes are still detected, and new versions are saved. Older versions that are encrypted with a key in the keychain cannot be opened until the keychain is available.')}`}
        >
          <Action label={t('Retry')} run={() => call('retryKeychain', {})} />
        </Banner>
      )}
      <div class="card list">
        {history.versions.slice(0, shown).map((version) => (
          <Row key={version.id} title={stamp(version.at)} note={reasons[version.reason]}>
            {version.fault && (
              <Badge tone="critical">
                {version.fault === 'rejected' ? t('Rejected by OpenClaw') : t('Cannot be read')}
              </Badge>
            )}
            {version.id === history.pins.healthy && <Badge tone="good">{t('Last working version')}</Badge>}
            {version.id === history.pins.baseline && <Badge tone="neutral">{t('Accepted')}</Badge>}
            {version.id === drift.version ? (
              <Badge tone="neutral">{t('On disk now')}</Badge>
            ) : (
              <Opens
                label={t('Compare…')}
                dialog={(close) => (
                  <CompareDialog version={version} revision={drift.revision} close={close} />
                )}
              />
            )}
          </Row>
        ))}
        {!history.versions.length && <small>{t('No versions have been saved yet.')}</small>}
      </div>
    </Section>
  );
}
