import { createLock } from '../../main/runtime/lock.ts';

/** An exclusive turn that never ends, for calling a writer without a command. */
export const TURN = await new Promise((resolve) =>
  createLock().during(
    { reason: 'A test is running.', exclusive: true },
    (turn) => new Promise(() => resolve(turn)),
  ),
);
