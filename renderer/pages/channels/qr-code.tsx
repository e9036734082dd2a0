import type { VNode } from 'preact';
import { t } from '../../../common/i18n.ts';

const QUIET_ZONE = 4;

/** Dark on white in both themes, since many scanners read nothing else. */
export function QrCode({ rows }: { rows: string[] }): VNode {
  const size = rows.length + 2 * QUIET_ZONE;
  const runs = rows.flatMap((row, y) =>
    [...row.matchAll(/1+/g)].map(({ index, 0: run }) => `M${index} ${y}h${run.length}v1H${index}z`),
  );
  return (
    <svg
      class="qr"
      role="img"
      aria-label={t('QR code')}
      viewBox={`-${QUIET_ZONE} -${QUIET_ZONE} ${size} ${size}`}
      shape-rendering="crispEdges"
    >
      <path d={runs.join('')} />
    </svg>
  );
}
