import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import type { PathSetting } from '../../../main/base/settings-schema.ts';
import { call } from '../../bridge.ts';
import { AutostartToggle } from '../../parts/autostart-toggle.tsx';
import { Action, Field, OpensForm, Toggle } from '../../parts/controls.tsx';
import { ListSection, Row, type PageProps } from '../../parts/layout.tsx';
import { shortPath } from '../../parts/paths.ts';
import { GatewayChoice } from './gateway-choice.tsx';
import { SidecarsSection } from './sidecars.tsx';
import { SupervisionSection } from './supervision.tsx';

export function SettingsPage({ state, go }: PageProps): VNode {
  const { settings, openclaw, gloves, about, update, overrides } = state;
  const [hasChecked, setHasChecked] = useState(false);
  const [linked, setLinked] = useState('');
  const [report, setReport] = useState('');
  const install = openclaw && 'entry' in openclaw ? openclaw : undefined;
  const overridden = (name: PathSetting): string | undefined =>
    overrides[name] &&
    t('{variable} is set in Clawtray’s environment, and overrides the path entered here.', {
      variable: overrides[name],
    });
  const path = (name: PathSetting, label: string, found: string | null | undefined): VNode => (
    <Row title={label} note={[found ? shortPath(found) : t('Not found'), overridden(name)]}>
      <OpensForm
        label={t('Change…')}
        title={label}
        submit={{
          label: t('Save'),
          run: (fields) => call('updateSettings', fields),
        }}
      >
        <Field
          name={name}
          label={t('Path')}
          value={settings[name]}
          hint={overridden(name) ?? t('Leave it empty to have Clawtray find it.')}
        />
      </OpensForm>
    </Row>
  );
  return (
    <>
      <div class="card list">
        <AutostartToggle />
        <Toggle
          label={t('Allow decisions from the command line')}
          hint={t(
            'Your assistant runs as you, so it can use the clawtray command too. You are notified of every decision made that way.',
          )}
          on={settings.cliDecisions}
          set={(cliDecisions) => call('updateSettings', { cliDecisions })}
        />
        <Toggle
          label={t('Restore the last working config automatically')}
          hint={t(
            'Applies when the gateway fails after a config change. The changed version stays in the history.',
          )}
          on={settings.autoRestore}
          set={(autoRestore) => call('updateSettings', { autoRestore })}
        />
        <Toggle
          label={t('Continue stopped runs automatically')}
          hint={t(
            'Applies when a run ends with “Unhandled stop reason: error”, at most once every 90 seconds.',
          )}
          on={settings.autoContinue}
          set={(autoContinue) => call('updateSettings', { autoContinue })}
        />
        <Toggle
          label={t('Pause notifications for 2 hours')}
          on={settings.pausedUntil !== null}
          set={(on) => call('pause', { minutes: on ? 120 : 0 })}
        />
      </div>
      <GatewayChoice state={state} />
      {state.gateway.remote === null && <SupervisionSection state={state} />}
      <ListSection title={t('Programs')}>
        {path('openclawPath', 'OpenClaw', install?.entry)}
        {path('nodePath', 'Node', install?.node?.path)}
        {path('glovesPath', 'gloves', gloves.binary)}
        {path('glovesRoot', t('gloves’ folder'), gloves.root)}
      </ListSection>
      <SidecarsSection sidecars={settings.sidecars} />
      <ListSection title={`Clawtray ${about.version}`}>
        {update && (
          <Row
            title={
              update.version
                ? t('Clawtray {version} is available', { version: update.version })
                : t('Updates')
            }
            note={
              hasChecked && !update.version
                ? t('Clawtray is up to date.')
                : t('Updating restarts Clawtray only. The gateway keeps running.')
            }
          >
            {update.downloading && <progress aria-label={t('Update')} />}
            <Action
              label={update.version ? t('Update') : t('Check now')}
              run={() =>
                call('update', { verb: update.version ? 'install' : 'check' }).then(() => setHasChecked(true))
              }
            />
          </Row>
        )}
        <Row
          title={t('Setup')}
          note={t('The steps to your assistant’s first answer, and what Clawtray found on this computer.')}
        >
          <button onClick={() => go({ page: 'setup' })}>{t('Open')}</button>
        </Row>
        <Row title={t('The clawtray command')} note={linked}>
          <Action label={t('Put it on PATH')} run={() => call('linkCommand', {}).then(setLinked)} />
        </Row>
        <Row
          title={t('Diagnostics')}
          note={[report && t('Saved as {file}', { file: report }), t('Read the report before you share it.')]}
        >
          <Action label={t('Write a report')} run={() => call('diagnostics', {}).then(setReport)} />
        </Row>
        <Row
          title={t('Quit')}
          note={t('Quitting stops the services that Clawtray started, unless you leave them running.')}
        >
          <Action label={t('Quit and leave running')} run={() => call('quit', { leaveRunning: true })} />
          <Action label={t('Quit')} run={() => call('quit', {})} />
        </Row>
      </ListSection>
    </>
  );
}
