// Waits for the gateway to take up a write to its config.
import { waitUntil } from '../../../common/tasks.ts';
import { readApplied, reloadsByItself } from '../api/config.ts';
import type { Gateway } from '../connection/gateway.ts';
import type { LiveConfig } from './live.ts';

const REREAD_MS = 20_000;

/** Runs `write`. Resolves to whether the gateway has come to run on what that changed, and at once if it cannot. */
export async function untilReread(
  { gateway: { link }, config }: { gateway: Gateway; config: LiveConfig },
  write: () => Promise<unknown>,
  ms = REREAD_MS,
): Promise<boolean> {
  const before = await readApplied(link);
  const { revision } = config.reload();
  await write();
  if (!before || config.reload().revision === revision || !reloadsByItself(config.value())) return false;
  const isReread = (): Promise<unknown> =>
    readApplied(link).then((now) => now?.isApplied && (!before.reading || now.reading !== before.reading));
  return waitUntil(isReread, ms, 250);
}
