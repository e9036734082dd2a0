// Providers' logins and quotas, and a chart of spend.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import { agentModelRoute, chooseModelRoute, renewKeyRoute, type Route } from '../../../common/pages.ts';
import { localDate } from '../../../common/time.ts';
import { typedDollars } from '../../../common/typed.ts';
import { credentialLabel, dollars } from '../../../common/wording/usage.ts';
import type { Snapshot } from '../../../main/app.ts';
import type { Provider } from '../../../main/features/assistant/usage.ts';
import { call } from '../../bridge.ts';
import { Field, OpensForm, type Fields } from '../../parts/controls.tsx';
import { Badge, Failure, ListSection, Row } from '../../parts/layout.tsx';
import { dayOf, relative } from '../../parts/time.ts';

const DAYS = 30;

const go = (route: Route): Promise<void> => call('open', route);

function credentialBadge(credential: string): VNode {
  const label = credentialLabel(credential);
  if (credential === 'ok' || credential === 'static') return <Badge tone="good">{label}</Badge>;
  return <Badge tone={credential === 'expiring' ? 'warning' : 'critical'}>{label}</Badge>;
}

function ProviderRow({ id, name, credential, expiresAt, note, windows }: Provider): VNode {
  return (
    <Row
      title={name}
      badge={credential !== null && credentialBadge(credential)}
      note={[note, expiresAt && t('Expires {when}', { when: relative(expiresAt) })]}
    >
      {windows.map(({ label, usedPercent, resetAt }) => (
        <label key={label} class="quota">
          <small>{t('{label}: {percent}% used', { label, percent: Math.round(usedPercent) })}</small>
          <meter max={100} high={80} optimum={0} value={usedPercent} />
          {resetAt && <small>{t('Resets {when}', { when: relative(resetAt) })}</small>}
        </label>
      ))}
      {credential !== null && (
        <button aria-haspopup="dialog" onClick={() => go(renewKeyRoute(id))}>
          {credential === 'static' ? t('Replace the key…') : t('Sign in again…')}
        </button>
      )}
    </Row>
  );
}

function CostChart({ days, limit }: { days: { date: string; cost: number }[]; limit: number | null }): VNode {
  // Every day has its place, whether or not the gateway lists it.
  const bars = Array.from({ length: DAYS }, (_, index) => {
    const day = new Date();
    day.setDate(day.getDate() - (DAYS - 1 - index));
    return { date: dayOf(day), cost: days.find(({ date }) => date === localDate(day))?.cost ?? 0 };
  });
  const top = Math.max(limit ?? 0, ...bars.map(({ cost }) => cost)) || 1;
  const summary = t('Today {today} · 30 days {total}', {
    today: dollars(bars.at(-1)!.cost),
    total: dollars(bars.reduce((sum, { cost }) => sum + cost, 0)),
  });
  return (
    <div class="stack">
      <div class="title">{summary}</div>
      <svg
        class="chart"
        role="img"
        aria-label={summary}
        viewBox={`0 0 ${DAYS * 10} 100`}
        preserveAspectRatio="none"
      >
        {bars.map(({ date, cost }, index) => {
          const height = Math.max((cost / top) * 96, 1);
          return (
            <rect
              key={date}
              class={limit !== null && cost >= limit ? 'critical' : ''}
              x={index * 10 + 1}
              y={100 - height}
              width={8}
              height={height}
            >
              <title>{`${date}: ${dollars(cost)}`}</title>
            </rect>
          );
        })}
        {limit !== null && <path d={`M0 ${100 - (limit / top) * 96}H${DAYS * 10}`} />}
      </svg>
      <div class="actions">
        <small class="grow">{bars[0]!.date}</small>
        <small>{bars.at(-1)!.date}</small>
      </div>
    </div>
  );
}

const saveLimit = ({ limit = '' }: Fields): Promise<void> =>
  call('updateSettings', { dailyLimit: typedDollars('limit', limit) });

export function UsageSection({ state }: { state: Snapshot }): VNode {
  const { usage, gateway, settings, components } = state;
  const { phase } = gateway.connection;
  const { dailyLimit } = settings;
  useEffect(() => void call('refreshUsage', {}), [phase]);
  const limitLabel =
    dailyLimit === null ? t('Set a daily limit…') : t('Daily limit: {limit}', { limit: dollars(dailyLimit) });
  const limitButton = (
    <OpensForm label={limitLabel} title={t('Daily limit')} submit={{ label: t('Save'), run: saveLimit }}>
      <Field
        name="limit"
        label={t('US dollars a day')}
        value={String(dailyLimit ?? '')}
        hint={t(
          'You get a notification when spending passes this amount. Nothing is stopped. Leave it empty for no limit.',
        )}
      />
    </OpensForm>
  );
  return (
    <ListSection id="providers" title={t('Providers and spend')} actions={limitButton}>
      {phase === 'connected' && (
        <Row title={t('Model')} note={components.model ?? t('The gateway does not report a model.')}>
          {!gateway.remote && (
            <button aria-haspopup="dialog" onClick={() => go(agentModelRoute('', 'fallback'))}>
              {t('Fallbacks…')}
            </button>
          )}
          <button aria-haspopup="dialog" onClick={() => go(chooseModelRoute)}>
            {t('Change…')}
          </button>
        </Row>
      )}
      {usage.providers.map((provider) => (
        <ProviderRow key={provider.id} {...provider} />
      ))}
      {usage.days ? (
        <CostChart days={usage.days} limit={dailyLimit} />
      ) : (
        !usage.problem && (
          <small>
            {phase === 'connected' ? t('Checking…') : t('Unknown until the gateway is connected.')}
          </small>
        )
      )}
      <Failure text={usage.problem} />
    </ListSection>
  );
}
