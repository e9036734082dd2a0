// Dates by this computer's calendar, in a form that needs no locale data to be loaded.

/** YYYY-MM-DD HH:MM. */
export function localTime(at: number): string {
  const shifted = new Date(at - new Date(at).getTimezoneOffset() * 60_000);
  return shifted.toJSON()?.slice(0, 16).replace('T', ' ') ?? '?';
}

/** YYYY-MM-DD. */
export const localDate = (at = new Date()): string => localTime(at.getTime()).slice(0, 10);

/** ISO 8601, or null for no time or one that no calendar has. */
export const isoTime = (at: number | null): string | null => (at === null ? null : new Date(at).toJSON());
