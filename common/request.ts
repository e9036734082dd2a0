// What every kind of request has in common, and what a person can do with one.
import type { Claim, Click, Peer } from './claims.ts';
import { t } from './i18n.ts';
import { lineCount } from './line-count.ts';
import type { Turn } from './turn.ts';
import type { Resolution } from './wording/decisions.ts';

export type Kind = 'dm' | 'device' | 'node' | 'exec' | 'plugin' | 'secret' | 'question';
export type Fact = [label: string, value: string];

export interface Question {
  header: string;
  text: string;
  options: { label: string; description?: string }[];
  multiSelect: boolean;
  /** It takes the person's own words, besides or instead of the options. */
  freeText: boolean;
  secret: boolean;
  /** It may be left unanswered. */
  optional?: boolean;
  /** For a secret that OpenClaw will store: the hosts that may be sent it. */
  hosts?: string[];
}

export interface Answer {
  /** Positions among the options. A label will not do, since it is altered for display. */
  picks?: number[];
  text?: string;
  /** In place of the question's own. */
  hosts?: string[];
}

export interface Choice {
  verdict: 'approve' | 'deny' | 'answer';
  /** Also makes the sender command owner. */
  owner?: boolean;
  /** Allows the same again without asking. */
  always?: boolean;
  /** First gives each sender a conversation of their own. */
  separate?: boolean;
  /** One for each question. */
  answers?: Answer[];
}

/** What a person sees of a request. Strangers' text in it has been through `visible`. */
export interface RequestView {
  kind: Kind;
  title: string;
  /** One line with everything that one click would grant. */
  detail: string;
  /** What it would do, in a sentence that leads the rest. */
  effect?: string;
  /** Text to read in full before approving: the command, or the reason given. */
  quote?: string;
  facts: Fact[];
  questions?: Question[];
  expiresAt: number | null;
  /** Asking again extends it without our being told, so only its source can say that it has expired. */
  renewable?: boolean;
  /** Why one click must not approve or answer it, a reason on each line. */
  review?: string;
  /** The extras that the window may offer. `once` is false where a plain approval is not allowed. */
  offers?: { owner?: boolean; always?: boolean; separate?: boolean; once?: boolean };
}

/** What a source has kept of a decision. */
export interface Review {
  /** The name under which it was made, which whoever made it chose. */
  reviewer?: string;
  detail?: string;
  /** It was approved without the extra that was chosen, and this says so. */
  shortfall?: string;
  /** What else History should say. */
  reason?: string;
}

/** How a request ended that was not decided here. */
export interface Ending {
  resolution: Resolution | 'expired';
  reason?: string;
  /** Nobody ended it, and it had no time for an answer, so the person is told. */
  wasUnawaited?: boolean;
}

export interface Request extends RequestView {
  /** The source's id and everything that approving grants. If any of it changes, it is another request. */
  key: unknown[];
  /** For a sender: who they are, and what they call themselves. */
  sender?: { peer: Peer; name: string };
  /** For one who can ask again at will: the same each time that they ask for the same. */
  asker?: string;
  /** The lasting access that approving with this choice grants. */
  claims?(choice: Choice): Claim[];
  /** Resolves once the source has confirmed. */
  decide(choice: Choice, turn: Turn, click: Click): Promise<Review | void>;
  /** Asked once its source no longer lists it, if it was not decided here. */
  answeredElsewhere?(): Review | undefined;
  /** The same, for a source that has to be waited for. */
  lookUpEnding?(): Promise<Ending | undefined>;
}

/** How long a row that has just appeared or moved takes no click, which may have been meant for another. */
export const SETTLE_MS = 800;

/** A week. */
export const LONGEST_PAUSE_MINUTES = 7 * 24 * 60;

export type Reason = string | false | null | undefined;

/** A request's `review`, from the reasons that apply. */
export const reviewFor = (...reasons: Reason[]): string | undefined =>
  [...new Set(reasons.filter(Boolean))].join('\n') || undefined;

/** The facts that have a value. */
export const factsOf = (...facts: [label: string, value: Reason][]): Fact[] =>
  facts.filter((fact): fact is Fact => Boolean(fact[1]));

/** The most that every system's notification shows whole, in the width of a Latin letter. */
export const FITS_NOTIFICATION = 140;
/** GNOME shows no more. */
export const MOST_BUTTONS = 3;
export const MOST_LINES = 6;
/** From Hangul on, a character may be twice as wide. */
const MAYBE_WIDE = /[\u1100-\uffff]/g;

export const widthOf = (text: string): number => text.replace(MAYBE_WIDE, '..').length;

/** The reason to review a request whose detail a notification would cut short. */
export function tooLong(detail: string): string | undefined {
  // A run of spaces can wrap a line early, and push the rest out of sight.
  const fits =
    widthOf(detail) <= FITS_NOTIFICATION && !/ {8}/.test(detail) && lineCount(detail) <= MOST_LINES;
  return fits ? undefined : t('This request is too long to show in full on a notification.');
}
