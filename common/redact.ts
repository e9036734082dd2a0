// Masks secrets in text before it is shown or logged.
import { messageOf } from './errors.ts';
import { hideShapes } from './secret-shapes.ts';
import { safeLine } from './text.ts';

export const MASK = '••••';

/** Shorter values would blank out ordinary words. */
const SHORTEST_SECRET = 6;
const MOST_REMEMBERED = 5000;

export interface Redactor {
  remember(secret: string): void;
  /** Masks every remembered value. */
  redactKnown(text: string): string;
  /** Masks those, and whatever has the shape of a credential. */
  redact(text: string): string;
  /** Another program's words on one line: masked, made visible and cut to that length. */
  safeLine(text: string, length: number): string;
  /** The same of whatever was thrown. */
  safeError(error: unknown, length: number): string;
}

export function createRedactor(): Redactor {
  const known = new Set<string>();
  let longestFirst: string[] | undefined;
  function redactKnown(text: string): string {
    longestFirst ??= [...known].toSorted((a, b) => b.length - a.length);
    for (const secret of longestFirst) if (text.includes(secret)) text = text.replaceAll(secret, MASK);
    return text;
  }
  const redact = (text: string): string =>
    text.length < SHORTEST_SECRET ? text : hideShapes(redactKnown(text), () => MASK);
  return {
    remember(secret) {
      if (secret.length < SHORTEST_SECRET || known.has(secret)) return;
      if (known.size >= MOST_REMEMBERED) known.delete(known.values().next().value!);
      known.add(secret);
      longestFirst = undefined;
    },
    redactKnown,
    redact,
    safeLine: (text, length) => safeLine(text, redact, length),
    safeError: (error, length) => safeLine(messageOf(error), redact, length),
  };
}
