// Brings one gateway to a halt, so that nothing it had in hand is taken up again when it starts.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { firstFew } from '../../../common/lists.ts';
import type { Redactor } from '../../../common/redact.ts';
import { sleep } from '../../../common/tasks.ts';
import { isConnected, type Link } from '../../openclaw/connection/connection.ts';
import { abortWork } from './abort-work.ts';

export interface Haltable {
  link: Link;
  /** Resolves to how many there were. */
  setQueueAside(): Promise<number>;
  /** Resolves once its process has ended. */
  stop(): Promise<void>;
  /** Called if it has stopped, and nothing is left in its queue. */
  emptied(): void;
}

export interface Halted {
  isStopped: boolean;
  /** Each tells of something that may still run, or start. */
  faults: string[];
  /** What the person should know besides. */
  notes: string[];
}

/** With its work aborted it has nothing to finish, so this is only for it to close its files. */
export const DRAIN_MS = 8000;
/** A locked database holds up the abort no longer. */
const QUEUE_MS = 1500;
const MOST_NAMED = 10;

export async function halt(
  { link, setQueueAside, stop, emptied }: Haltable,
  { safeLine }: Redactor,
): Promise<Halted> {
  const listed = (work: string[]): string =>
    firstFew(
      work.map((words) => safeLine(words, 300)),
      MOST_NAMED,
    ).join('\n');
  const mayStillRun = (work: string[]): string => `${t('This may still be running:')}\n${listed(work)}`;

  const wasConnected = isConnected(link);
  // Before the abort, which makes room for the next message.
  const early = setQueueAside().catch(() => 0);
  await Promise.race([early, sleep(QUEUE_MS)]);
  // Before the stop, since a gateway that is stopping refuses this, and resumes at its next start what it could not finish.
  const { inGateway, detached } = await abortWork(link);
  const refusal = await stop().catch(messageOf);
  const notes: string[] = [];
  const late = await setQueueAside().catch((error) => {
    const cause = messageOf(error);
    notes.push(t('Queued chat messages may be processed when the gateway starts. {cause}', { cause }));
    return undefined;
  });
  if (refusal === undefined && late !== undefined) emptied();
  const count = (await early) + (late ?? 0);
  if (count)
    notes.push(
      t(
        'Queued chat messages that were set aside: {count}. Run “openclaw channels dead-letters” to list or resubmit them.',
        { count },
      ),
    );
  if (refusal !== undefined) {
    const left = [...inGateway, ...detached];
    const work = left.length ? mayStillRun(left) : t('The assistant’s running work was cancelled.');
    return { isStopped: false, faults: [`${refusal} ${work}`], notes };
  }
  if (!wasConnected)
    notes.push(
      t('The gateway was not connected, so Clawtray could not check for commands running in the background.'),
    );
  else if (inGateway.length)
    notes.push(
      `${t('This was still running when the gateway stopped, and may resume when it starts:')}\n${listed(inGateway)}`,
    );
  return { isStopped: true, faults: detached.length ? [mayStillRun(detached)] : [], notes };
}
