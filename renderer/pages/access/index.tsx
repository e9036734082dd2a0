// Who and what can use the assistant: what is new first, then each kind, then what has been removed.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { t } from '../../../common/i18n.ts';
import {
  ACCESS_KINDS,
  kindHeading,
  type AccessKind,
  type AccessRow,
} from '../../../common/wording/access.ts';
import { call } from '../../bridge.ts';
import { Action } from '../../parts/controls.tsx';
import { useLoaded } from '../../parts/hooks.ts';
import { Banner, Empty, Failure, Section, type PageProps } from '../../parts/layout.tsx';
import { GrantList } from './grant-list.tsx';
import { PolicyBanner } from './policy-banner.tsx';
import { Removals } from './removals.tsx';
import { Tallies } from './tallies.tsx';
import { UnansweredBanner } from './unanswered-banner.tsx';

/** With fewer rows than this, they are all in sight. */
const SEARCH_FROM = 15;

const matches = ({ title, detail }: AccessRow, search: string): boolean =>
  `${title} ${detail}`.toLowerCase().includes(search);

export function AccessPage({ state: { access }, route }: PageProps): VNode {
  const { value, error } = useLoaded(() => call('listAccess', {}), [access.revision]);
  const [search, setSearch] = useState('');
  const all = value?.rows ?? [];
  if (!value) return <Failure text={error} />;

  const wanted = search.trim().toLowerCase();
  const rows = wanted ? all.filter((row) => matches(row, wanted)) : all;
  const fresh = rows.filter(({ isNew }) => isNew);
  const causes = [...new Set(access.gaps.map(({ message }) => message))].filter(Boolean);
  const hasFailed = access.gaps.some(({ state }) => state === 'failed');

  function kindSection(kind: AccessKind): VNode | null {
    const listed = rows.filter((row) => row.kind === kind && !row.isNew);
    if (!listed.length) return null;
    return (
      <Section key={kind} id={`kind-${kind}`} title={kindHeading(kind)}>
        {kind === 'job' && listed.some(({ revocable }) => revocable) && (
          <small>{t('Revoking a job disables it. The dashboard can enable it again.')}</small>
        )}
        <GrantList rows={listed} />
      </Section>
    );
  }

  return (
    <>
      {causes.length > 0 && (
        <Banner tone={hasFailed ? 'critical' : 'neutral'} text={causes.join('\n')}>
          {hasFailed && <Action label={t('Retry')} run={() => call('readAccess', {})} />}
        </Banner>
      )}
      <PolicyBanner rows={all} access={access} />
      {access.unanswered.map((chat) => (
        <UnansweredBanner key={chat.channel} chat={chat} />
      ))}
      {(all.length >= SEARCH_FROM || search) && (
        <input
          type="search"
          aria-label={t('Search')}
          placeholder={t('Search')}
          value={search}
          onInput={(event) => setSearch(event.currentTarget.value)}
        />
      )}
      {fresh.length > 0 && (
        <Section
          id="new"
          title={t('New: {count}', { count: fresh.length })}
          actions={
            fresh.length > 1 && (
              <Action
                label={t('Keep all')}
                run={() => call('keepAccess', { grants: fresh.map(({ id, mark }) => ({ id, mark })) })}
              />
            )
          }
        >
          <GrantList rows={fresh} focus={route.focus} isMixed />
        </Section>
      )}
      {!wanted && <Tallies rows={all} isPartial={access.gaps.length > 0} />}
      {ACCESS_KINDS.map(kindSection)}
      {!access.gaps.length && all.every(({ kind }) => kind === 'policy' || kind === 'job') && (
        <Empty
          icon="access"
          title={t('Nobody has been approved yet')}
          text={t(
            'Every person, device and command that you approve is listed here. You can revoke each with one click.',
          )}
        />
      )}
      {wanted && !rows.length && <small>{t('Nothing matches.')}</small>}
      {!wanted && <Removals removals={value.removals} />}
    </>
  );
}
