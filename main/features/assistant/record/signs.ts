// Follows the gateway's diagnostics and its log, and keeps the last minutes of both.
import { readMessageSteps, type MessageStep } from '../../../openclaw/api/ledgers.ts';
import { readLog, type LogLine, type LogPlace } from '../../../openclaw/api/log.ts';
import type { Link } from '../../../openclaw/connection/connection.ts';
import type { Signs } from './ending.ts';
import { OPEN_MS } from './facts.ts';

export interface FollowedSigns extends Signs {
  /** Resolves to the new ones, or to nothing where the gateway keeps none. */
  readSteps(since: number): Promise<MessageStep[] | undefined>;
  /** Resolves to the new ones. A log that cannot be read costs only the explanations. */
  readLines(): Promise<LogLine[]>;
  forgetOld(): void;
}

const MOST = 1500;
/** The first is also in the transcript, with what the tool was asked; the second repeats other lines. */
const OF_NO_USE = /^\[tools\] \S+ failed|^lane task error|^slow /;

const isOfUse = ({ level, text }: LogLine): boolean =>
  level === 'info' ? /inbound|outbound|delivery|fallback/i.test(text) : !OF_NO_USE.test(text);

export function followSigns(link: Link): FollowedSigns {
  let stepsPlace: { session: number; place?: number } | undefined;
  let logPlace: LogPlace = {};
  const signs: FollowedSigns = {
    steps: [],
    lines: [],
    async readSteps(since) {
      const { session } = link.state.get();
      // Another process counts from the beginning.
      const { steps, place } = await readMessageSteps(
        link,
        stepsPlace?.session === session ? stepsPlace.place : undefined,
      );
      stepsPlace = { session, place };
      const known = new Set(signs.steps.map(({ id }) => id));
      const news = steps.filter(({ id, at }) => at >= since && !known.has(id));
      signs.steps = [...signs.steps, ...news].slice(-MOST);
      return place === undefined ? undefined : news;
    },
    async readLines() {
      const { lines = [], place = logPlace } = (await readLog(link, logPlace).catch(() => undefined)) ?? {};
      const isFromStart = logPlace.cursor == null || place.file !== logPlace.file;
      const news = lines.filter(
        (line) => isOfUse(line) && !(isFromStart && line.at <= (signs.lines.at(-1)?.at ?? 0)),
      );
      logPlace = place;
      signs.lines = [...signs.lines, ...news].slice(-MOST);
      return news;
    },
    forgetOld() {
      const isRecent = ({ at }: { at: number }): boolean => at > Date.now() - 2 * OPEN_MS;
      signs.steps = signs.steps.filter(isRecent);
      signs.lines = signs.lines.filter(isRecent);
    },
  };
  return signs;
}
