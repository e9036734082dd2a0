// The file that stands in a database's place when its rows are in PostgreSQL. The config need not say so: each store
// can have an engine of its own.

/** An anchor's one table is defined in its first page. */
export const FIRST_PAGE = 4096;

export const isAnchor = (firstPage: Buffer): boolean =>
  /^SQLite format 3[^]*CREATE TABLE "?openclaw_engine_anchor\b/.test(
    firstPage.toString('latin1', 0, FIRST_PAGE),
  );
