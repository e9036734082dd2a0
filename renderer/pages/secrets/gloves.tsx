// What gloves holds: its secrets, open vaults and recent events.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { Snapshot } from '../../../main/app.ts';
import { call } from '../../bridge.ts';
import { Action, Toggle } from '../../parts/controls.tsx';
import { Badge, Banner, Lines, Row, Section } from '../../parts/layout.tsx';
import { relative, stamp, useNow } from '../../parts/time.ts';

export function GlovesSection({ state: { gloves, settings } }: { state: Snapshot }): VNode {
  const now = useNow();
  const expiry = (at: number | null): string => {
    if (at === null) return t('Never expires');
    return at > now ? t('Expires {when}', { when: relative(at, now) }) : t('Expired');
  };
  if (!gloves.binary) {
    return (
      <Section title="gloves" id="gloves">
        <div class="card list">
          <small>{t('Optional, and not installed. To add it: cargo install gloves --locked')}</small>
        </div>
      </Section>
    );
  }
  return (
    <Section title="gloves" id="gloves">
      {gloves.open && (
        <Banner
          tone="critical"
          text={t('Its daemon has no token, so any process on this computer can read its secrets.')}
        >
          <Action label={t('Protect')} primary run={() => call('protectGloves', {})} />
        </Banner>
      )}
      <div class="card list">
        {gloves.vaults.map(({ name, expiresAt }) => (
          <Row key={name} title={t('Vault {name} is open', { name })} note={expiry(expiresAt)}>
            <Action label={t('Lock now')} run={() => call('lockVault', { name })} />
          </Row>
        ))}
        {gloves.secrets.map(({ name, expiresAt }) => (
          <Row key={name} title={<code>{name}</code>}>
            <Badge
              tone={gloves.expiring.includes(name) || (expiresAt ?? Infinity) <= now ? 'warning' : 'neutral'}
            >
              {expiry(expiresAt)}
            </Badge>
          </Row>
        ))}
        {!gloves.secrets.length && <small>{t('No secrets in {root}.', { root: gloves.root })}</small>}
        <Toggle
          label={t('Delete expired secrets')}
          hint={t('Runs “gloves verify” when one has expired. Deleted secrets cannot be brought back.')}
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
