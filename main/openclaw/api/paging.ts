// Where the next page of a list begins.
import type { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { flag, number, text } from './shapes.ts';

export const PAGING = { nextOffset: number, hasMore: flag, nextCursor: text };

type Page = z.output<z.ZodObject<typeof PAGING>>;

/**
 * For one pass through a list. The function that it gives takes each page with its rows' ids, and gives nothing after
 * the last. It throws where there are more that cannot be reached, since those would count as removed.
 */
export function pager(): (offset: number, page: Page, ids: string[]) => number | undefined {
  const seen = new Set<string>();
  return (offset, { nextOffset, hasMore, nextCursor }, ids) => {
    const isNew = ids.some((id) => !seen.has(id));
    for (const id of ids) seen.add(id);
    if (nextOffset && nextOffset > offset) return nextOffset;
    if (!(hasMore ?? nextCursor)) return undefined;
    if (!isNew) throw new Error(t('The gateway sent only part of a list. Update Clawtray.'));
    return offset + ids.length;
  };
}
