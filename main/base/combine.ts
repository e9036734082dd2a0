// Derives one observed value from several.
import type { Dispose, Watched } from '../../common/observable.ts';

/** One value made of many. Changes within one turn of the event loop are announced together. */
export function combine<Parts extends object, Whole>(
  parts: { [Key in keyof Parts]: Watched<Parts[Key]> },
  finish: (parts: Parts) => Whole,
): Watched<Whole> {
  const sources = Object.entries(parts) as [string, Watched<unknown>][];
  const listeners = new Set<(value: Whole) => void>();
  let scheduled = false;
  const get = (): Whole =>
    finish(Object.fromEntries(sources.map(([key, part]) => [key, part.get()])) as Parts);

  function changed(): void {
    if (scheduled) return;
    scheduled = true;
    setImmediate(() => {
      scheduled = false;
      const whole = get();
      for (const listener of listeners) listener(whole);
    });
  }
  for (const [, part] of sources) part.watch(changed);

  return {
    get,
    watch(listener): Dispose {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}
