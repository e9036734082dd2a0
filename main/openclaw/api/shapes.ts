// The parts that replies are read with. A field that only informs falls back to nothing when its type changes. One
// that a decision rests on is strict, and costs its row, which is then given as unknown.
import { z } from 'zod';
import { clip, visible } from '../../../common/text.ts';
import { sha256 } from '../../base/files.ts';
import { canonicalJson, textAt, type Json } from '../../base/json.ts';

export const text = z.string().nullish().catch(null);
export const number = z.number().nullish().catch(null);
export const flag = z.boolean().nullish().catch(null);
/** Like those above, it falls back to nothing. */
export const optionalObject = <Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodCatch<z.ZodOptional<z.ZodNullable<z.ZodObject<Shape>>>> => z.object(shape).nullish().catch(null);

export const strictText = z.string().nullish();
export const strictTexts = z.array(z.string()).nullish();
export const visibleText = z.string().transform(visible);
export const json = z.custom<Json>();

/** A row whose shape we do not know. Its text is a stranger's. */
export interface UnknownRow {
  /** The gateway's own, if it is where it usually is. */
  id: string | undefined;
  /** Tells it from the other rows, from one reading to the next. */
  key: string;
  name: string;
  raw: Json;
}

export interface Rows<Row> {
  rows: Row[];
  unknown: UnknownRow[];
}

const NAMING = 'displayName name label title request.title request.command senderId clientName'.split(' ');

export function unknownRow(raw: Json, idField = 'id'): UnknownRow {
  const id = textAt(raw, idField);
  const anyId = id ?? textAt(raw, 'id') ?? textAt(raw, 'key');
  const given = NAMING.map((field) => textAt(raw, field)).find(Boolean);
  const name = given ?? anyId ?? (typeof raw === 'string' ? raw : (textAt(raw, 'kind') ?? '?'));
  const key = anyId ?? (given ? clip(given, 200) : sha256(canonicalJson(raw ?? null)).slice(0, 16));
  return { id, key, name, raw };
}

/** Rows with no id may have the same name, and each is still a row. */
export function keptApart(rows: UnknownRow[]): UnknownRow[] {
  const counts = new Map<string, number>();
  return rows.map((row) => {
    const count = (counts.get(row.key) ?? 0) + 1;
    counts.set(row.key, count);
    return count > 1 ? { ...row, key: `${row.key} #${count}` } : row;
  });
}

/** A list in which each row is read by itself. */
export const rowsOf = <Row>(row: z.ZodType<Row>, idField = 'id'): z.ZodType<Rows<Row>> =>
  z
    .array(
      z.union([
        row.transform((known) => ({ known })),
        json.transform((raw) => ({ unknown: unknownRow(raw, idField) })),
      ]),
    )
    .transform((all) => ({
      rows: all.flatMap((one) => ('known' in one ? [one.known as Row] : [])),
      unknown: keptApart(all.flatMap((one) => ('unknown' in one ? [one.unknown] : []))),
    }));

export const NO_ROWS = { rows: [], unknown: [] };

/** A list that may be absent. What stands in its place is one row that we do not know. */
export const optionalRows = <Row>(row: z.ZodType<Row>, idField = 'id'): z.ZodType<Rows<Row>> =>
  z.union([
    rowsOf(row, idField),
    json.optional().transform((raw) => (raw == null ? NO_ROWS : { rows: [], unknown: [unknownRow(raw)] })),
  ]);

/** A list of choices or remarks, which loses only the entries that cannot be read. */
export const listOf = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> =>
  rowsOf(item)
    .transform(({ rows }) => rows)
    .catch([]);

/** Roles, scopes and the like. One that cannot be read costs its row, since it may be the one that matters. */
export const powers = strictTexts.transform((list) => list ?? []);
