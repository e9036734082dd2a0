// The channel plugins that do not come with OpenClaw, and their updates.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { byHand, outcomeWords, pluginKey } from '../../../common/wording/channels.ts';
import type { ChannelsState } from '../../../main/features/channels/channels.ts';
import type { PluginRow } from '../../../main/features/channels/plugins/rows.ts';
import { call } from '../../bridge.ts';
import { Action, Opens } from '../../parts/controls.tsx';
import { useTask } from '../../parts/hooks.ts';
import { Badge, Banner, Failure, Progress, Row, Section } from '../../parts/layout.tsx';
import { stamp } from '../../parts/time.ts';
import { UpdatePluginDialog } from './update-plugin.tsx';

const sourceLabel = ({ source, pinned }: PluginRow): string =>
  ({
    npm: pinned ? t('From npm, pinned to this version.') : t('From npm.'),
    clawhub: t('From ClawHub, where Clawtray does not look for updates.'),
    git: t('From git, where Clawtray does not look for updates.'),
    marketplace: t('From a marketplace, where Clawtray does not look for updates.'),
    path: t('From a folder or an archive.'),
    unknown: t('Installed from a source that Clawtray does not recognise.'),
    remote: t('On the gateway’s computer.'),
  })[source];

function checkLabel({ checkedAt, checkProblem, offer, incompatibility }: PluginRow): string | null {
  if (checkProblem || checkedAt === null) return checkProblem;
  const found = offer
    ? t('{version} is the newest version for this OpenClaw.', { version: offer })
    : incompatibility
      ? t('The registry has no other version of the plugin for this OpenClaw.')
      : t('There is no newer version for this OpenClaw.');
  return `${found} ${t('Checked {when}', { when: stamp(checkedAt) })}`;
}

function badgeOf({ isOn, incompatibility, failedToLoad, offer, checkProblem }: PluginRow): VNode | false {
  if (incompatibility) return <Badge tone="critical">{t('Not compatible')}</Badge>;
  if (!isOn) return <Badge tone="neutral">{t('Turned off')}</Badge>;
  if (failedToLoad) return <Badge tone="critical">{t('Did not load')}</Badge>;
  if (checkProblem) return <Badge tone="warning">{t('Not checked')}</Badge>;
  return offer !== null && <Badge tone="warning">{t('Update available')}</Badge>;
}

function Plugin({ row, state }: { row: PluginRow; state: ChannelsState }): VNode {
  const { id, label, version, incompatibility, offer, withheld } = row;
  const { canUpdate, updating, outcome } = state.plugins;
  const { error, start } = useTask();
  const notes = [
    incompatibility,
    sourceLabel(row),
    checkLabel(row),
    withheld && t('{version} is available, but needs OpenClaw {needs}.', { ...withheld }),
    (!row.package || (offer && !canUpdate)) && byHand(row),
  ];
  // The dialog closes at once: the row shows the progress, and the section how it ended.
  const apply = (to: string): void => void start(() => call('updatePlugin', { id, version: to }));
  return (
    <div class="stack">
      <Row
        id={pluginKey(id)}
        title={[label, version].filter(Boolean).join(' ')}
        badge={updating !== id && badgeOf(row)}
        note={notes}
      >
        {offer && canUpdate && state.installing === null && (
          <Opens
            label={t('Install {version}…', { version: offer })}
            primary={incompatibility !== null}
            dialog={(close) => <UpdatePluginDialog row={row} apply={apply} close={close} />}
          />
        )}
      </Row>
      {updating === id && state.installing !== null && <Progress text={state.installing} />}
      {outcome?.id === id && (
        <Banner tone={outcome.ending === 'updated' ? 'good' : 'critical'} text={outcomeWords(outcome)} />
      )}
      {!(outcome && error === outcomeWords(outcome)) && <Failure text={error} />}
    </div>
  );
}

export function PluginsSection({ state }: { state: ChannelsState }): VNode | null {
  const { rows, problem, checking } = state.plugins;
  // Whatever goes wrong is in the state.
  useEffect(() => void call('checkPlugins', {}).catch(() => {}), [state.asked]);
  if (!rows.length && !state.channels.length && !(problem && state.asked)) return null;
  return (
    <Section
      title={t('Plugins')}
      actions={
        rows.some((row) => row.package) && (
          <Action label={t('Check for updates')} run={() => call('checkPlugins', { afresh: true })} />
        )
      }
    >
      {problem && <Banner tone="warning" text={problem} />}
      <div class="card list">
        {rows.map((row) => (
          <Plugin key={row.id} row={row} state={state} />
        ))}
        {checking && <Progress text={t('Checking the registry…')} />}
        <small>{t('Channels that come with OpenClaw are updated with it.')}</small>
      </div>
    </Section>
  );
}
