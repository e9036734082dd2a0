// How OpenClaw's secrets stand, in one banner: what is broken, or else what can be made safer.
import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';
import type { SecretRow } from '../../../common/wording/secrets.ts';
import { Banner } from '../../parts/layout.tsx';

export function Summary({ rows, move }: { rows: SecretRow[]; move: VNode }): VNode | null {
  const countOf = (fits: (row: SecretRow) => boolean): number => rows.filter(fits).length;
  const broken = countOf(({ resolves }) => resolves === false);
  const movable = countOf((row) => row.movable);
  const plain = countOf(({ location }) => location === 'plaintext');
  const kept = countOf(({ location }) => location === 'keychain');
  if (!rows.length) return null;
  if (broken || movable) {
    const lines = [
      broken > 0 && t('Secrets that cannot be read: {count}', { count: broken }),
      movable > 0 && t('Plain-text secrets that can move to the keychain: {count}', { count: movable }),
    ].filter((line) => line !== false);
    return (
      <Banner
        tone={broken ? 'critical' : 'warning'}
        title={lines[0]}
        text={
          lines[1] ??
          (broken
            ? t('Anything that needs them will not work. The reasons are below.')
            : t('Anyone with a backup or copy of OpenClaw’s files could read them.'))
        }
      >
        {movable > 0 && move}
      </Banner>
    );
  }
  return (
    <Banner
      tone={kept === rows.length ? 'good' : 'neutral'}
      title={t('OpenClaw’s secrets in the keychain: {kept} of {count}', { kept, count: rows.length })}
      text={
        plain
          ? t('The ones in plain text cannot be moved. The reasons are below.')
          : t('OpenClaw’s config contains only references to them.')
      }
    />
  );
}
