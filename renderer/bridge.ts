// The window's way to the core.
import type { Command } from '../common/commands.ts';
import { FieldError } from '../common/errors.ts';
import type { Call, Snapshot } from '../main/app.ts';
import type { Bridge } from '../preload/contract.ts';

export const bridge = (window as unknown as { clawtray: Bridge<Snapshot> }).clawtray;

let awaited = 0;

/** Runs work that a person has asked for, as opposed to a page's own reading. */
export async function onRequest(work: () => unknown): Promise<void> {
  awaited++;
  try {
    await work();
  } finally {
    awaited--;
  }
}

/** Sends a command that the core itself has offered, such as a problem's fix. */
export async function send({ name, args }: Command): Promise<unknown> {
  const reply = await bridge.call(name, args, awaited > 0);
  if (!('error' in reply)) return reply.result;
  if (!reply.field) throw new Error(reply.error);
  // What was sent tells the field, where that goes by another name than the argument.
  const cause = (args as Record<string, unknown>)[reply.field];
  throw Object.assign(new FieldError(reply.field, reply.error), { cause });
}

export const call = ((name: string, args: object) => send({ name, args })) as Call;
