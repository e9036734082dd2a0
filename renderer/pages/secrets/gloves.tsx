// What gloves holds: its secrets, open vaults and recent events.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { othersSecret } from '../../../common/wording/secrets.ts';
import type { Snapshot } from '../../../main/app.ts';
import { call } from '../../bridge.ts';
import { Action, Toggle } from '../../parts/controls.tsx';
import { Badge, Empty, Lines, Row, Section, type Tone } from '../../parts/layout.tsx';
import { shortPath } from '../../parts/paths.ts';
import { relative, stamp, useNow } from '../../parts/time.ts';
import { GlovesBanners } from './gloves-banners.tsx';
import { AddSecret, RevokeSecret } from './gloves-dialogs.tsx';

export function GlovesSection({ state }: { state: Snapshot }): VNode {
  const { gloves, settings } = state;
  const { agent, secrets } = gloves;
  const now = useNow();
  const [isAdding, setAdding] = useState(false);
  const add = (
    <button aria-haspopup="dialog" onClick={() => setAdding(true)}>
      {t('Add to gloves…')}
    </button>
  );
  const expiry = (at: number | null): string => {
    if (at === null) return t('Never expires');
    return at > now ? t('Expires {when}', { when: relative(at, now) }) : t('Expired');
  };
  const expiryTone = (name: string, at: number | null): Tone =>
    gloves.expiring.includes(name) || (at ?? Infinity) <= now ? 'warning' : 'neutral';
  const mayRevoke = (creator: string): boolean => creator === agent || !gloves.hasAcl;
  function noteOn(creator: string | null): string | false {
    if (creator === null) return t('In gloves’ namespaced store, which does not support deleting.');
    if (!mayRevoke(creator)) return othersSecret(creator);
    return creator !== agent && t('Created by {creator}', { creator });
  }
  if (!gloves.binary) {
    return (
      <Section title="gloves" id="gloves">
        <div class="card list">
          <Row
            title={t('gloves stores secrets that expire, and makes agents ask you for them.')}
            note={t('Optional, and not installed. To add it: cargo install gloves --locked')}
          >
            <Action label={t('Look again')} run={() => call('service', { id: 'gloves', verb: 'start' })} />
          </Row>
        </div>
      </Section>
    );
  }
  const isEmpty = !secrets.length && !gloves.unreadable.length;
  return (
    <Section title="gloves" id="gloves" actions={!isEmpty && add}>
      <GlovesBanners state={state} />
      {isAdding && <AddSecret agent={agent} close={() => setAdding(false)} />}
      <div class="card list">
        {gloves.vaults.map(({ name, expiresAt }) => (
          <Row key={name} title={t('Vault {name} is open', { name })} note={expiry(expiresAt)}>
            <Action label={t('Lock now')} run={() => call('lockVault', { name })} />
          </Row>
        ))}
        {secrets.map(({ name, expiresAt, creator }) => (
          <Row
            key={`${name} ${creator}`}
            title={<code>{name}</code>}
            note={noteOn(creator)}
            badge={<Badge tone={expiryTone(name, expiresAt)}>{expiry(expiresAt)}</Badge>}
          >
            {creator !== null && mayRevoke(creator) && (
              <RevokeSecret name={name} creator={creator} agent={agent} />
            )}
          </Row>
        ))}
        {isEmpty && (
          <Empty
            icon="secret"
            title={t('gloves holds no secrets yet')}
            text={t('gloves stores them encrypted in {root}.', { root: shortPath(gloves.root) })}
          >
            {add}
          </Empty>
        )}
        <Toggle
          label={t('Delete expired secrets')}
          hint={t('Runs “gloves verify” when a secret has expired. Deleted secrets cannot be recovered.')}
          on={settings.glovesVerify}
          set={(glovesVerify) => call('updateSettings', { glovesVerify })}
        />
        {gloves.events.length > 0 && (
          <details>
            <summary>{t('Recent activity')}</summary>
            <Lines lines={gloves.events.map(({ at, text }) => `${stamp(at)}  ${text}`)} />
          </details>
        )}
      </div>
    </Section>
  );
}
