// Rows for what Clawtray cannot describe, or cannot list at all.
import { t } from '../../../common/i18n.ts';
import type { AccessKind } from '../../../common/wording/access.ts';
import type { UnknownRow } from '../../openclaw/api/shapes.ts';
import type { Grant } from './grant.ts';
import type { Plain } from './plain.ts';

/** `revoke` is given the gateway's id for it. With the same `key` as a row that can be read, it is the same grant. */
export function unknownGrant(
  kind: AccessKind,
  { id, key, name }: UnknownRow,
  plain: Plain,
  revoke?: (id: string) => Promise<void>,
): Grant {
  const title = plain(name, 60);
  return {
    kind,
    key: [key],
    title,
    detail: t('Clawtray does not recognise this entry, and cannot tell what it allows.'),
    isUnknown: true,
    headline: t('{name} has new access of a kind that Clawtray does not recognise', { name: title }),
    revoke: id && revoke ? () => revoke(id) : inDashboard(),
  };
}

export const inDashboard = (): string => t('View or revoke it in OpenClaw’s dashboard.');

/** It stands for a list that is missing, so that none is taken for empty. */
export const placeholder = (kind: AccessKind, key: string, title: string, detail: string): Grant => ({
  kind,
  key: ['unlisted', key],
  title,
  detail,
  routine: true,
  isPlaceholder: true,
  revoke: inDashboard(),
});
