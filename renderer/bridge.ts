// The window's way to the core.
import type { Command } from '../common/commands.ts';
import type { Call, Snapshot } from '../main/app.ts';
import type { Bridge } from '../preload/contract.ts';

export const bridge = (window as unknown as { clawtray: Bridge<Snapshot> }).clawtray;

/** Sends a command that the core itself has offered, such as a problem's fix. */
export async function send({ name, args }: Command): Promise<unknown> {
  const reply = await bridge.call(name, args);
  if ('error' in reply) throw new Error(reply.error);
  return reply.result;
}

export const call = ((name: string, args: object) => send({ name, args })) as Call;
