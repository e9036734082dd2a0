// Notices that the computer has slept, or that its clock was set.

const JUMP_MS = 10_000;

export interface JumpDetector {
  /** Whether it has happened since this was last asked. */
  hasJumped(): boolean;
  /** Says when the next step is due. */
  expectIn(ms: number): void;
}

/** Some systems' monotonic clock runs on through sleep and others' stands still; this sees both. */
export function detectClockJumps(): JumpDetector {
  const offsetOfWall = (): number => Date.now() - performance.now();
  let offset = offsetOfWall();
  let dueAt = Infinity;
  return {
    hasJumped() {
      const jumped = performance.now() - dueAt > JUMP_MS || Math.abs(offsetOfWall() - offset) > JUMP_MS;
      offset = offsetOfWall();
      dueAt = Infinity;
      return jumped;
    },
    expectIn(ms) {
      dueAt = performance.now() + ms;
    },
  };
}
