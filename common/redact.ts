// Masks secrets in text before it is shown or logged.

export const MASK = '••••';

/** Shorter values would blank out ordinary words. */
const SHORTEST_SECRET = 6;
const MOST_REMEMBERED = 5000;

const SHAPES: [RegExp, string][] = [
  // An incoming webhook's address is its password.
  [/(:\/\/hooks\.[\w.-]{1,200}\/services\/|\/api\/webhooks\/|\/bot\/v2\/hook\/)[\w/-]{6,}/g, `$1${MASK}`],
  [/(:\/\/[^\s/:@]{0,200}:)[^\s/@]{1,500}@/g, `$1${MASK}@`],
  [/\b(Bearer|Basic) [\w.~+/=-]{8,}/g, `$1 ${MASK}`],
  [
    /((?:token|secret|password|passwd|passphrase|api[_-]?key|[?&]key|signature|setup_?code)["']?\s{0,3}[=:]\s{0,3}["']?)(?!\$\{)[^\s"'&,;]{6,}/gi,
    `$1${MASK}`,
  ],
  [/\b(?:sk|xox[abprs]|xapp|gh[pousr]|github_pat|gsk)[-_][\w-]{16,}/g, MASK],
  [/\d{4,12}:[\w-]{30,}/g, MASK],
  [/(?<![\w-])eyJ[\w-]{8,2000}\.[\w-]{8,4000}\.[\w-]*/g, MASK],
];

export interface Redactor {
  remember(secret: string): void;
  /** Masks every remembered value. */
  redactKnown(text: string): string;
  /** Masks those, and whatever has the shape of a credential. */
  redact(text: string): string;
}

export function createRedactor(): Redactor {
  const known = new Set<string>();
  let longestFirst: string[] | undefined;
  function redactKnown(text: string): string {
    longestFirst ??= [...known].toSorted((a, b) => b.length - a.length);
    for (const secret of longestFirst) if (text.includes(secret)) text = text.replaceAll(secret, MASK);
    return text;
  }
  return {
    remember(secret) {
      if (secret.length < SHORTEST_SECRET || known.has(secret)) return;
      if (known.size >= MOST_REMEMBERED) known.delete(known.values().next().value!);
      known.add(secret);
      longestFirst = undefined;
    },
    redactKnown,
    redact: (text) =>
      text.length < SHORTEST_SECRET
        ? text
        : SHAPES.reduce((masked, [shape, mask]) => masked.replace(shape, mask), redactKnown(text)),
  };
}
