// Who can message the assistant already: those that the config names, and those approved by pairing.
import { join } from 'node:path';
import { z } from 'zod';
import type { OpenClaw } from '../../openclaw/command.ts';
import { databaseIn } from '../../openclaw/config/profile.ts';
import { entriesOf, get, type Json } from '../../openclaw/config/tree.ts';

const ids = z.array(z.coerce.string());
/** A new sender's notification waits for this. */
const HELPER_MS = 2000;

export function sendersInConfig(config: Json): string[] {
  const accounts = entriesOf(get(config, 'channels')).flatMap(([, channel]) => [
    channel,
    ...entriesOf(get(channel, 'accounts')).map(([, account]) => account),
  ]);
  const lists = accounts.flatMap((account) => [get(account, 'allowFrom'), get(account, 'dm.allowFrom')]);
  return [...lists, get(config, 'commands.ownerAllowFrom')].flatMap((list) => list ?? []).map(String);
}

export async function sendersInDatabase(
  stateDir: string,
  openclaw: OpenClaw,
  bundles: string,
): Promise<string[]> {
  const input = databaseIn(stateDir);
  return ids.parse(
    await openclaw.helper(join(bundles, 'approved-senders.cjs'), { input, timeoutMs: HELPER_MS }),
  );
}
