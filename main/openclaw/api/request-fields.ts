// Accounts for every field of a request. Each is read, or listed as irrelevant; any other is handed on as unknown,
// since it may say what is granted.
import { z } from 'zod';
import { isTree, sameJson, textAt, type Json, type Path } from '../../base/json.ts';
import { keptApart, unknownRow, type Rows } from './shapes.ts';

export interface Fields<T> {
  /** The fields that are shown, or that identify the request. */
  read: z.ZodType<T>;
  /** Why some fields need not be shown, with their dotted paths. A path passes through lists. */
  irrelevant: Record<string, string[]>;
}

export type Field = [path: Path, value: Json];

export type Pending<T> = Rows<{ record: T; unknownFields: Field[] }>;

const isEmpty = (value: Json): boolean =>
  value === null || value === '' || (typeof value === 'object' && !Object.keys(value).length);

/** What parsing left out. */
function dropped(raw: Json, parsed: unknown, path: Path): Field[] {
  if (Array.isArray(raw) && Array.isArray(parsed))
    return raw.flatMap((item, index) => dropped(item, parsed[index], path));
  if (!isTree(raw) || !isTree(parsed)) return [];
  return Object.entries(raw).flatMap(([name, value]): Field[] => {
    if (Object.hasOwn(parsed, name)) return dropped(value, parsed[name], [...path, name]);
    return isEmpty(value) ? [] : [[[...path, name], value]];
  });
}

/** What each list of requests reads of a row, which its own schema does not show. */
export const ROW_SCHEMAS = new WeakMap<z.ZodType, z.ZodType>();

export function pendingOf<T>({ read, irrelevant }: Fields<T>, idField: string): z.ZodType<Pending<T>> {
  const ignored = new Set(Object.values(irrelevant).flat());
  const row = z.custom<Json>();
  ROW_SCHEMAS.set(row, read);
  return z.array(row).transform((all) => {
    const pending: Pending<T> = { rows: [], unknown: [] };
    const idOf = (raw: Json): string | undefined => textAt(raw, idField);
    const byId = new Map(all.map((raw) => [idOf(raw), raw]));
    // An answer names only the id, so it could go to the other request.
    const shared = new Set(all.filter((raw) => !sameJson(byId.get(idOf(raw)), raw)).map(idOf));
    for (const raw of all) {
      const { success, data: record } = read.safeParse(raw);
      if (!success || shared.has(idOf(raw))) pending.unknown.push(unknownRow(raw, idField));
      else {
        const unknownFields = dropped(raw, record, []).filter(([path]) => !ignored.has(path.join('.')));
        pending.rows.push({ record, unknownFields });
      }
    }
    return { ...pending, unknown: keptApart(pending.unknown) };
  });
}
