// Starting, stopping and logging out of an account, and what it means when the gateway declines.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { waitUntil } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import type { TurnRequest } from '../../../common/turn.ts';
import {
  canStartAccounts,
  logOutAccount,
  startAccount,
  stopAccount,
  type AccountName,
} from '../../openclaw/api/channels.ts';
import { ifOffered } from '../../openclaw/api/errors.ts';
import type { Link } from '../../openclaw/connection/connection.ts';

const PATIENCE_MS = 60_000;
const PAUSE_MS = 500;

/** Resolves to what is in the way for now, if anything. Rejects if asking again would not help. */
async function tryStart(link: Link, which: AccountName): Promise<string | undefined> {
  const reply = await startAccount(link, which).catch((error) => {
    if (!/plugins are reloading/.test(messageOf(error))) throw error;
    return { started: false, outcome: { status: 'retry', reason: 'reloading' } };
  });
  const [status, reason] = [reply.outcome?.status, reply.outcome?.reason ?? ''];
  // An outcome that we do not know is judged by whether the account runs.
  const isKnownRefusal = (status === 'retry' || status === 'skipped') && reason !== 'task-owned';
  if (status === 'handed-off' || (!isKnownRefusal && (reply.started ?? !status))) return undefined;
  // A start that a reload cuts short is reported as stopped by hand.
  if (status === 'retry' || reason === 'manual-stop') return reason;
  throw new Error(
    reason === 'disabled'
      ? t('This account is turned off. To turn it on, set its “enabled” to true in the config.')
      : t('The gateway did not start this account ({reason}). Link it again, or see the gateway’s log.', {
          reason: nameOf(reason || (status ?? t('unknown'))),
        }),
  );
}

/**
 * Starts an account afresh: one that runs without a connection ignores a plain start. The stop marks it
 * as stopped by hand, which no reload undoes, so a start that meets a reload is asked for again.
 */
async function start(link: Link, which: AccountName): Promise<void> {
  // Without a way to start it again, it must not be stopped.
  if (canStartAccounts(link)) await ifOffered(stopAccount(link, which));
  let refusal: string | undefined;
  const isStarted = async (): Promise<boolean> => (refusal = await tryStart(link, which)) === undefined;
  if (await waitUntil(isStarted, PATIENCE_MS, PAUSE_MS)) return;
  const reason = nameOf(refusal!);
  throw new Error(
    t('The gateway is too busy with this channel to start the account ({reason}). Try again.', { reason }),
  );
}

async function stop(link: Link, which: AccountName): Promise<void> {
  if (!(await stopAccount(link, which)))
    throw new Error(t('The account has not stopped. Try again, or restart the gateway.'));
}

async function logout(link: Link, which: AccountName): Promise<void> {
  if (!(await logOutAccount(link, which)))
    throw new Error(
      t(
        'The account is stopped, but its login is also set in the environment, a file or another part of the config. Remove it there, or the account will reconnect when the gateway restarts.',
      ),
    );
}

export const ACCOUNT_CONTROLS = { start, stop, logout };
export type AccountVerb = keyof typeof ACCOUNT_CONTROLS;

/** One at a time for each account, or a start that is asked for again could undo a later stop. */
export const controllingAccounts = (accounts: AccountName[], editsConfig = false): TurnRequest => ({
  reason: t('A chat account is being started or stopped.'),
  parts: [
    ...accounts.map(({ channel, accountId }) => `account ${channel}/${accountId}`),
    ...(editsConfig ? ['config'] : []),
  ],
});

export const controllingAccount = (channel: string, accountId: string, editsConfig = false): TurnRequest =>
  controllingAccounts([{ channel, accountId }], editsConfig);
