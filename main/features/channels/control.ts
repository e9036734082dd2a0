// Starting, stopping and logging out. The gateway answers each with success, and says inside how it went.
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { sleep } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

interface Which {
  channel: string;
  accountId: string;
}

/** Older gateways give no outcome. */
const startReply = z.object({
  started: z.boolean().optional(),
  outcome: z.object({ status: z.string(), reason: z.string().default('') }).optional(),
});
const stopReply = z.object({ stopped: z.boolean().optional() });
const logoutReply = z.object({ loggedOut: z.boolean().optional() });

const REQUEST_MS = 60_000;
const PATIENCE_MS = 60_000;
const PAUSE_MS = 500;

/** Resolves to what is in the way for now, if anything. Rejects if asking again would not help. */
async function tryStart(link: Link, which: Which): Promise<string | undefined> {
  const reply = await link.request('channels.start', which, REQUEST_MS).then(startReply.parse, (error) => {
    if (!/plugins are reloading/.test(messageOf(error))) throw error;
    return { started: false, outcome: { status: 'retry', reason: 'reloading' } };
  });
  const { status, reason } = reply.outcome ?? { status: 'handed-off', reason: '' };
  if (status === 'handed-off' || (reason === 'task-owned' && reply.started)) return undefined;
  // A start that a reload cuts short is reported as stopped by hand.
  if (status === 'retry' || reason === 'manual-stop') return reason;
  throw new Error(
    reason === 'disabled'
      ? t('This account is switched off. Set its “enabled” to true in the config.')
      : t('The gateway did not start this account ({reason}). Link it again, or see the gateway’s log.', {
          reason: nameOf(reason),
        }),
  );
}

/**
 * Starts an account afresh: one that runs without a connection ignores a plain start. The stop marks it
 * as stopped by hand, which no reload undoes, so a start that meets a reload is asked for again.
 */
async function start(link: Link, which: Which): Promise<void> {
  if (link.has('channels.stop')) await link.request('channels.stop', which, REQUEST_MS);
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const refusal = await tryStart(link, which);
    if (refusal === undefined) return;
    if (Date.now() >= deadline)
      throw new Error(
        t('The gateway is too busy with this channel to start the account ({reason}). Try again.', {
          reason: nameOf(refusal),
        }),
      );
    await sleep(PAUSE_MS);
  }
}

async function stop(link: Link, which: Which): Promise<void> {
  const { stopped } = stopReply.parse(await link.request('channels.stop', which, REQUEST_MS));
  if (stopped === false)
    throw new Error(t('The account has not stopped. Try again, or restart the gateway.'));
}

async function logout(link: Link, which: Which): Promise<void> {
  const { loggedOut } = logoutReply.parse(await link.request('channels.logout', which, REQUEST_MS));
  if (loggedOut === false)
    throw new Error(
      t(
        'The account is stopped, but still has a login from the environment or a file. Remove it there, or it connects again when the gateway restarts.',
      ),
    );
}

export const ACCOUNT_CONTROLS = { start, stop, logout };
export type AccountVerb = keyof typeof ACCOUNT_CONTROLS;
