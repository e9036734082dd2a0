// What is amiss with gloves' daemon or files, each with its way out.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { Snapshot } from '../../../main/app.ts';
import { call, send } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { Banner, type Tone } from '../../parts/layout.tsx';

/** Secrets that expire are marked in the list. */
const TONES: Record<string, Tone> = {
  'gloves-open': 'critical',
  'gloves-unreadable': 'critical',
  'gloves-too-old': 'warning',
  'gloves-token-missing': 'neutral',
};

export function GlovesBanners({ state: { problems, services, keychain } }: { state: Snapshot }): VNode {
  const daemon = services.find(({ id }) => id === 'gloves');
  const risk = t('Any program of any user on this computer will be able to read and change gloves’ secrets.');
  return (
    <>
      {daemon?.state === 'starting' && daemon.blocked && keychain.problem && (
        <Banner
          tone="warning"
          title={t('gloves’ daemon was not started')}
          text={t(
            'The daemon’s token is in the keychain, which is not available. Requests and the list below still work without the daemon.',
          )}
        >
          <Action
            label={t('Start without a token')}
            confirm={risk}
            run={() => call('updateSettings', { glovesToken: false })}
          />
        </Banner>
      )}
      {problems
        .filter(({ id }) => id in TONES)
        .map(({ id, title, cause, fix }) => (
          <Banner key={id} tone={TONES[id]!} title={title} text={cause}>
            {fix && <Action label={fix.label} primary run={() => send(fix.command)} />}
            {id === 'gloves-too-old' && (
              <Action
                label={t('Start')}
                confirm={risk}
                run={() => call('service', { id: 'gloves', verb: 'start' })}
              />
            )}
          </Banner>
        ))}
    </>
  );
}
