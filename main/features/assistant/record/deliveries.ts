// Whether each answer arrived. The gateway tells of a send by its channel and its time, and of a failed one, in the
// log, sometimes by its chat. Pure.
import { t } from '../../../../common/i18n.ts';
import type { MessageStep } from '../../../openclaw/api/ledgers.ts';
import type { LogLine } from '../../../openclaw/api/log.ts';
import type { Signs } from './ending.ts';
import { jobOf } from './keys.ts';
import { channelOf, chatOf, hasWritten, type Run } from './run.ts';

type Delivery = Pick<Run, 'delivered' | 'deliveryError'>;
type Send = Pick<MessageStep, 'channel' | 'began' | 'at' | 'isError'>;

/** The last time that each account says it sent anything, by our clock. Some never say. */
export type LastSent = Map<string, number>;

const SEND_BEGINS_MS = 60_000;
const SLACK_MS = 1000;
const TOGETHER_MS = 3000;
/** An answer that has not left by then is not on its way. */
export const PATIENCE_MS = 20_000;
const SEND_FAILED = /\b(reply|delivery|outbound|send) failed|failed to (send|deliver)/i;
const OF_NO_MESSAGE = /cron|hook agent|heartbeat/;
const NOTHING_SENT = /no queued reply payloads:.* sessionKey=(\S+) cause=completed$/;
const MADE_GOOD = /(?:Recovered|drained) delivery \S+ on (\S+)/;

/** Whether the text has the id of that chat, as a word of its own. */
export function mentions(text: string, chat: string | null | undefined): boolean {
  const id = chat
    ?.replace(/:(topic|thread):.*/, '')
    .split(':')
    .at(-1);
  return Boolean(id) && text.split(/[^\w@+-]+/).includes(id!);
}

const linesAbout = ({ began, at, channel }: Send, lines: LogLine[]): LogLine[] =>
  lines.filter(
    (line) =>
      line.level !== 'info' &&
      line.at >= began &&
      line.at <= at + SLACK_MS &&
      /fail/i.test(line.text) &&
      `${line.source} ${line.text}`.toLowerCase().includes(channel),
  );

const wordsOf = (line?: LogLine): string =>
  line?.text.replace(/^.*?(reply|delivery) failed[^:]*: (\w+Error: )?| Input was: [^]*/g, '') ??
  t('The gateway gives no reason.');

/** Those in the diagnostics, and the failures that only the log has, as from a plugin that sends by itself. */
function sendsIn({ steps, lines }: Signs, channels: string[]): Send[] {
  const told = steps.filter(({ kind, isExcused }) => kind === 'sent' && !isExcused);
  const logged = lines
    .filter(
      ({ level, text }) => level === 'error' && SEND_FAILED.test(text) && !/will retry|retrying/i.test(text),
    )
    .flatMap(({ at, source, text }) => {
      const channel = channels.find((id) => `${source} ${text}`.toLowerCase().includes(id));
      const isTold = told.some(
        (send) => send.channel === channel && at >= send.began && at <= send.at + SLACK_MS,
      );
      return channel && !isTold ? { channel, began: at, at, isError: true } : [];
    });
  return [...told, ...logged].toSorted((a, b) => a.began - b.began);
}

/** The gateway was done with the run's own message and had sent nothing, as when a plugin cancels the answer. */
function wasWithheld(run: Run, { lines, steps }: Signs): boolean {
  if (run.outcome !== 'answered' || run.isGroup || hasWritten(run)) return false;
  return lines.some(
    (line) =>
      NOTHING_SENT.exec(line.text)?.[1] === run.session &&
      line.at >= run.endedAt! &&
      steps.some(
        ({ kind, began, at }) =>
          kind === 'handled' && began <= run.at && at >= run.endedAt! && Math.abs(line.at - at) < SLACK_MS,
      ),
  );
}

/** A webhook's run is no job's, so only the log tells what became of its report. */
export function deliveryOfWebhook({ trigger, session = '' }: Run, { lines }: Signs): Delivery {
  const start = trigger === 'webhook' && `[cron:${jobOf(session)}] delivery failed`;
  const line = start && lines.find(({ text }) => text.startsWith(start));
  return line ? { delivered: false, deliveryError: wordsOf(line) } : {};
}

/** For each of those runs that owed a chat an answer, and of which something is known. */
export function deliveriesOf(
  runs: Run[],
  signs: Signs,
  lastSent: LastSent,
  now: number,
): Map<string, Delivery> {
  const found = new Map<string, Delivery>();
  const chats = runs
    .filter(({ account, endedAt }) => account && endedAt)
    .toSorted((a, b) => b.endedAt! - a.endedAt!);
  const speaking = chats.filter(({ isSilent }) => !isSilent);
  for (const { id } of speaking.filter((run) => run.session && wasWithheld(run, signs)))
    found.set(id, {
      delivered: false,
      deliveryError: t('The gateway did not send the reply. A plugin may have cancelled it.'),
    });

  for (const send of sendsIn(signs, [...new Set(chats.map((run) => channelOf(run)!))])) {
    const candidates = speaking.filter(
      (run) =>
        channelOf(run) === send.channel &&
        send.began >= run.endedAt! - SLACK_MS / 4 &&
        send.began <= run.endedAt! + SEND_BEGINS_MS,
    );
    // One that ended well before the latest had its answer finished in place, or will have none.
    const waiting = candidates.find(
      ({ id, endedAt }) => !found.has(id) && endedAt! > candidates[0]!.endedAt! - TOGETHER_MS,
    );
    if (!send.isError) {
      if (waiting) found.set(waiting.id, { delivered: true });
      continue;
    }
    const lines = linesAbout(send, signs.lines);
    const ours = lines.filter(({ text }) => !OF_NO_MESSAGE.test(text));
    const named = candidates.flatMap((run) => {
      const line = ours.findLast(({ text }) => mentions(text, chatOf(run)));
      return line ? { run, line } : [];
    });
    const isAnothers = lines.some(({ text }) => /chat_?id=|\[cron:/i.test(text));
    const { run = isAnothers ? undefined : waiting, line = ours.at(-1) } =
      named.find((one) => found.get(one.run.id)?.delivered !== false) ?? {};
    if (!run) continue;
    // The send that was taken for this run's was the other's.
    if (waiting && found.get(run.id)?.delivered) found.set(waiting.id, { delivered: true });
    found.set(run.id, { delivered: false, deliveryError: wordsOf(line) });
  }

  for (const { at, text } of signs.lines) {
    const channel = MADE_GOOD.exec(text)?.[1];
    if (!channel) continue;
    const lost = speaking.findLast(
      (run) => channelOf(run) === channel && run.endedAt! < at && found.get(run.id)?.delivered === false,
    );
    if (lost) found.set(lost.id, { delivered: true });
  }

  for (const run of chats.filter(
    ({ id, outcome, delivered }) => !found.has(id) && outcome === 'answered' && delivered === undefined,
  )) {
    const sentAt = lastSent.get(run.account!);
    if (run.isSilent) {
      if (hasWritten(run)) found.set(run.id, { delivered: true });
    } else if (sentAt && sentAt >= run.at) {
      // A streamed answer is finished in place, which is no send. Much later, the time may be of another.
      if (sentAt <= run.endedAt! + PATIENCE_MS) found.set(run.id, { delivered: true });
    } else if (sentAt && !run.isGroup && now - run.endedAt! > PATIENCE_MS)
      found.set(run.id, { delivered: false });
  }
  return found;
}
