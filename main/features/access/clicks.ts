// What was granted by a click in Clawtray, and the names under which senders asked.
import { SUBJECTS, type Granting, type Peer } from '../../../common/claims.ts';
import type { Origin } from '../../../common/commands.ts';
import { digestOf, type Grant } from './grant.ts';
import type { Plain } from './plain.ts';
import type { AccessRecord, OpenClaim, Person } from './record.ts';

export interface Clicks extends Granting {
  /** The claims of the one click that accounts for those powers of a grant. One that is `used` is the last resort. */
  claimsFor(grant: Grant, gained: string[], used: OpenClaim[]): OpenClaim[];
  /** Where the click came from that is taking back any of those subjects now. */
  takerOf(subjects: string[]): Origin | undefined;
  /** A click accounts for one reading. If the grant goes and comes back, that is somebody else's doing. */
  spend(claims: OpenClaim[]): void;
  /** Who has asked, the latest first. */
  people(): Person[];
  /** Their names are kept for as long as they have access. */
  setApproved(subjects: Set<string>): void;
}

/** OpenClaw stores an always-allowed command only as it starts to run it. */
const LINGER_MS = 15_000;
/** For a click just before Clawtray ended. The gateway may have to boot before its grant is seen. */
const AFTER_LAUNCH_MS = 120_000;
const MOST_WAITING = 200;
const NAME_SAVE_MS = 500;

/** `granted` is called when a click has been carried out. */
export function trackClicks(record: AccessRecord, plain: Plain, granted: () => void): Clicks {
  const deadlines = new Map(record.get().claims.map((claim) => [claim, performance.now() + AFTER_LAUNCH_MS]));
  const isOpen = (claim: OpenClaim): boolean => (deadlines.get(claim) ?? 0) > performance.now();
  const takers = new Set<{ subjects: string[]; origin: Origin }>();
  let approved: Set<string> | undefined;

  function spend(claims: OpenClaim[]): void {
    for (const claim of deadlines.keys())
      if (claims.includes(claim) || !isOpen(claim)) deadlines.delete(claim);
    // One whose task is still running may yet fail.
    const done = [...deadlines].flatMap(([claim, deadline]) => (deadline === Infinity ? [] : claim));
    const saved = record.get().claims;
    if (done.length !== saved.length || done.some((claim) => !saved.includes(claim)))
      record.patch({ claims: done });
  }

  function asked({ channel, accountId, senderId }: Peer, name: string): void {
    const person: Person = { channel, accountId, senderId, name };
    const subject = SUBJECTS.sender(person);
    const { people } = record.get();
    const isSame = (other: Person): boolean =>
      other.senderId === senderId && SUBJECTS.sender(other) === subject;
    const known = people.find(isSame);
    if (known?.name === name) return;
    let waiting = 0;
    const isKept = (other: Person): boolean =>
      (approved ? approved.has(SUBJECTS.sender(other)) : true) || ++waiting < MOST_WAITING;
    record.patch(
      { people: [{ ...known, ...person }, ...people.filter((other) => !isSame(other)).filter(isKept)] },
      NAME_SAVE_MS,
    );
  }

  return {
    asked,
    async during(claims, click, task) {
      if (!claims.length) return task();
      // A claim is stored, and its subject may be a word of a command, which may be a secret.
      const masked = { ...click, asked: click.asked && plain(click.asked, 120) };
      const open = claims.map((claim) => ({ ...claim, ...masked, subject: digestOf(claim.subject) }));
      for (const claim of open) deadlines.set(claim, Infinity);
      const result = await task().catch((error) => {
        spend(open);
        throw error;
      });
      for (const claim of open) if (deadlines.has(claim)) deadlines.set(claim, performance.now() + LINGER_MS);
      const subjects = new Set(claims.map(({ subject }) => subject));
      record.patch({
        people: record
          .get()
          .people.map((one) => (subjects.has(SUBJECTS.sender(one)) ? { ...one, approved: true } : one)),
      });
      spend([]);
      granted();
      return result;
    },
    taking(subjects, { origin }, task) {
      const taker = { subjects, origin };
      takers.add(taker);
      return task().finally(() => takers.delete(taker));
    },
    takerOf: (subjects) =>
      [...takers].find((taker) => taker.subjects.some((subject) => subjects.includes(subject)))?.origin,
    claimsFor({ subjects = [] }, gained, used) {
      const fitting = [...deadlines.keys()].filter(
        (claim) => isOpen(claim) && gained.every((power) => claim.powers?.includes(power) ?? true),
      );
      const digests = fitting.length ? subjects.map(digestOf) : [];
      const found = digests.flatMap((digest) => fitting.filter(({ subject }) => subject === digest));
      const best = found.find((claim) => !used.includes(claim)) ?? found[0];
      return found.filter(({ request }) => request === best!.request);
    },
    spend,
    people: () => record.get().people,
    setApproved: (subjects) => void (approved = subjects),
  };
}
