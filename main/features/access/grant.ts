// One thing that can use the assistant, as a source reports it.
import type { Turn } from '../../../common/turn.ts';
import type { AccessKind } from '../../../common/wording/access.ts';
import { sha256 } from '../../base/files.ts';
import { canonicalJson } from '../../base/json.ts';

/** Whether the person had agreed to a power. */
export type Accepted = (power: string) => boolean;

/** `accepted` is given for a grant that has been widened. It may resolve to something the person needs to know. */
export type Revocation = (turn: Turn, accepted?: Accepted) => Promise<string | void>;

export interface Grant {
  kind: AccessKind;
  /** What makes it this grant, wherever OpenClaw keeps it. */
  key: string[];
  title: string;
  detail: string;
  group?: string;
  /** What it allows. Gaining one makes it new again; losing one does not. */
  powers?: string[];
  /** OpenClaw's digest of it. While that stays the same it has not changed, however a release words it. */
  revision?: string;
  /** Its row cannot be read, so what it allows is not known. */
  isUnknown?: boolean;
  /** What to say when it is new, where its kind's usual words would be wrong. */
  headline?: string;
  /** The claims that may account for it, the most exact first. */
  subjects?: string[];
  /** The subjects whose removal takes it along. */
  goesWith?: string[];
  /** When it was granted, if OpenClaw knows. A source gives this and the next by the gateway's clock. */
  since?: number;
  /** A time at which it existed already. It is used only when the grant is first seen. */
  seenBy?: number;
  /** What OpenClaw says of where it came from. */
  from?: string;
  /** It is listed, and never announced. */
  routine?: boolean;
  /** It is no grant, and stands for those that cannot be listed. */
  isPlaceholder?: boolean;
  /** The same for every grant that lets one person in. */
  person?: string;
  /** For a sender: where they are let in. */
  chat?: { channel: string; accountId?: string };
  /** For one sender: the entry of `commands.ownerAllowFrom` that would name them. */
  asOwner?: string;
  /** For an agent's policy: whether it lets commands run without asking. */
  unasked?: boolean;
  /** For an agent's policy: whether any command raises a request. */
  asks?: boolean;
  /** It is `unasked` only because it has a value that Clawtray does not know. */
  isUncertain?: boolean;
  /** For one that this computer's config decides, whose changes the drift feature announces. */
  config?: {
    /** The list that it is in. */
    path?: string;
    /** A digest of whatever else decides it. */
    basis?: string;
    /** It allows more than it would under the config that the person last accepted. */
    unreviewed?: boolean;
  };
  /** A sentence says how it is done where Clawtray cannot. */
  revoke: Revocation | string;
  /** What revoking it would do besides. */
  warning?: string;
}

/** The same for equal data, in whatever order its keys came. */
export const digestOf = (value: unknown): string => sha256(canonicalJson(value ?? null)).slice(0, 16);

export const idOf = ({ kind, key }: Grant): string => `${kind}-${sha256(JSON.stringify(key)).slice(0, 12)}`;

/** The grants of the config as it is, each marked with whether the person has accepted it there. */
export function withReview(current: Grant[], reviewed: Grant[]): Grant[] {
  const accepted = new Map(reviewed.map((grant) => [idOf(grant), new Set(grant.powers)]));
  return current.map((grant) => {
    const powers = accepted.get(idOf(grant));
    const unreviewed = !powers || Boolean(grant.powers?.some((power) => !powers.has(power)));
    return { ...grant, config: { ...grant.config, unreviewed } };
  });
}
