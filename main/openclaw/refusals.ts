// What OpenClaw says, in its commands and its log, when it will not touch the state.

export const NEEDS_STATE_ALONE =
  /(?:requires[\s│]+)?exclusive[\s│]+offline[\s│]+state[\s│]+ownership|offline-only/;

export interface Bridge {
  /** The release to go through, which still migrates what this one refuses. */
  version: string;
  /** The refusal, on one line. */
  words: string;
}

const BRIDGE = /(?:(?:upgrade through|install) OpenClaw|doctor --fix"? on) (\d{4}\.\d+\.\d+)/i;
const TOO_OLD = /retired|predates|pre-Ju(ne|ly)|support window/i;

/** Doctor wraps its paragraphs, and draws boxes around some. */
export function bridgeIn(output: string): Bridge | undefined {
  const paragraphs = output.replace(/[\u2500-\u257f◇]/g, ' ').split(/\n\s*\n|^(?=\w*Error: )/m);
  for (const words of paragraphs.map((text) => text.replace(/\s+/g, ' ').trim()).toReversed()) {
    const version = BRIDGE.exec(words)?.[1];
    if (version && TOO_OLD.test(words)) return { version, words };
  }
  return undefined;
}

/** Whether a gateway that would not start says that its Doctor can repair the cause. */
export const advisesDoctor = (lines: string[]): boolean =>
  lines.some((line) => /\bopenclaw\b.*doctor --fix/.test(line)) && !bridgeIn(lines.join('\n'));

/** It advises Doctor for a mistyped value too, which Doctor leaves as it is. */
export function refusesOnlyValues(lines: string[]): boolean {
  const output = lines.join('\n');
  return (
    /: (Invalid \w|Too (big|small)|\*\*\* input)/.test(output.replace(/Invalid config/g, '')) &&
    !/Unrecognized key|legacy|retired|deprecated/i.test(output)
  );
}
