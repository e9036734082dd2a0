// OpenClaw's release: an update with what it would change, how that goes, and the way back.
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import {
  changeLines,
  changesHeading,
  planTitle,
  sizeInWords,
  type Plan,
} from '../../../common/wording/upgrade.ts';
import type { Snapshot } from '../../../main/app.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner, Failure, Lines, Progress, Row, Section } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';

/** Its button gives way to the progress, so how it ends is shown from the snapshot. */
const begun = (work: Promise<unknown>): void => void work.catch(() => {});

function PlanCard({ plan }: { plan: Plan }): VNode {
  const card = useRef<HTMLDivElement>(null);
  useEffect(() => void card.current?.scrollIntoView({ block: 'nearest' }), [plan.id]);
  const { kind, changes, warnings, notes } = plan;
  return (
    <div class="card stack" ref={card}>
      <div class="title">{planTitle(plan)}</div>
      {warnings.length > 0 && <Banner tone="warning" text={warnings.join('\n')} />}
      <p>{changesHeading(plan)}</p>
      {changes.length > 0 && <Lines lines={changes.flatMap(changeLines)} />}
      <small>{notes.join('\n')}</small>
      <div class="actions end">
        <Action label={t('Cancel')} run={() => call('cancelUpgrade', {})} />
        <Action
          primary
          label={kind === 'update' ? t('Update') : t('Undo update')}
          run={() => begun(call('carryOutUpgrade', { plan: plan.id }))}
        />
      </div>
    </div>
  );
}

function noteOf({ refusal, reply, staged, progress, plan }: Snapshot['upgrade']): string {
  if (refusal) return refusal;
  if (progress || plan) return '';
  if (reply && !reply.isFailure) return reply.text;
  return staged
    ? t('{version} is downloaded, and uses {size} of disk space.', {
        version: staged.version,
        size: sizeInWords(staged.bytes),
      })
    : t(
        'A new version is downloaded and tested on a copy of your data first. Nothing is updated until you agree.',
      );
}

export function UpgradeSection({ state: { upgrade, openclaw } }: { state: Snapshot }): VNode | null {
  const { plan, progress, isSwitching, refusal, reply, earlier, staged } = upgrade;
  if (!openclaw || 'missing' in openclaw) return null;
  const isIdle = !progress && !plan && !isSwitching;
  return (
    <Section title={t('Updates')}>
      <div class="card list">
        <Row id="openclaw" title={`OpenClaw ${openclaw.version ?? ''}`} note={noteOf(upgrade)}>
          {progress && !isSwitching && <Action label={t('Cancel')} run={() => call('cancelUpgrade', {})} />}
          {isIdle && staged && <Action label={t('Remove download')} run={() => call('cancelUpgrade', {})} />}
          {isIdle && !refusal && (
            <Action label={t('Look for an update')} run={() => begun(call('planUpgrade', {}))} />
          )}
          <Failure text={reply?.isFailure ? reply.text : ''} />
        </Row>
        {progress && (
          <div class="row">
            <Progress text={progress} />
          </div>
        )}
        {isIdle && earlier && (
          <Row
            title={t('{version} is kept', earlier)}
            note={t('With a backup from {when}. Together they use {size} of disk space.', {
              when: stamp(earlier.at),
              size: sizeInWords(earlier.bytes),
            })}
          >
            <Action
              label={t('Remove')}
              confirm={t('This deletes the backup. After that, the update cannot be undone.')}
              run={() => call('forgetEarlierRelease', {})}
            />
            <Action label={t('Undo update')} run={() => begun(call('planUndoUpgrade', {}))} />
          </Row>
        )}
      </div>
      {plan && !progress && <PlanCard plan={plan} />}
    </Section>
  );
}
