// The listening end of the control socket, which is also the single-instance lock.
import { mkdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import type { Reply } from '../../common/commands.ts';
import { FieldError, codeOf, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { createTimer, sleep } from '../../common/tasks.ts';
import type { Caller, Dispatch } from '../base/commands.ts';
import { statOf } from '../base/files.ts';
import type { ControlAddress } from './address.ts';
import type { Interim } from './client.ts';
import { isChallenge, proofFor } from './proof.ts';

export interface Control {
  serve(dispatch: Dispatch): void;
  close(): void;
}

const LONGEST_REQUEST = 256 * 1024;
const MOST_CLIENTS = 64;
/** Of events that a client has not read, as when it is suspended. */
const LONGEST_BACKLOG = 4 * 1024 * 1024;
const TRANSFER_MS = 10_000;
const STALE_TURN_MS = 2000;

const listen = (server: Server, address: string): Promise<boolean> =>
  new Promise((resolve, reject) => {
    server.once('error', (error) => (codeOf(error) === 'EADDRINUSE' ? resolve(false) : reject(error)));
    server.listen(address, () => resolve(true));
  });

const isServed = (address: string): Promise<boolean> =>
  new Promise((resolve) => {
    const socket = connect(address, () => resolve(Boolean(socket.destroy())));
    socket.on('error', (error) => resolve(codeOf(error) === 'EAGAIN'));
  });

/** Replaces the socket of an instance that was killed. Launches take turns, or two could both win. */
async function takeOver(server: Server, address: string): Promise<boolean> {
  const turn = `${address}.turn`;
  try {
    mkdirSync(turn);
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    if (Math.abs(Date.now() - (statOf(turn)?.mtimeMs ?? Date.now())) > STALE_TURN_MS)
      rmSync(turn, { recursive: true, force: true });
    return sleep(50).then(() => takeOver(server, address));
  }
  try {
    if (await isServed(address)) return false;
    rmSync(address, { force: true });
    return await listen(server, address);
  } finally {
    rmSync(turn, { recursive: true, force: true });
  }
}

/** A request is one line of JSON, and so is its reply. Before that may come events, and lines that say what it waits for. */
function converse(socket: Socket, ready: Promise<Dispatch>, served: WeakSet<Socket>, key?: Buffer): void {
  let text = '';
  const gone = new AbortController();
  // For the whole of a request, or of a reply: a client that trickles or never reads is dropped too.
  const deadline = createTimer(() => socket.destroy());
  deadline.set(TRANSFER_MS);
  const send = (message: Reply | Interim, sent?: () => void): unknown =>
    socket.write(`${JSON.stringify(message)}\n`, sent);
  function reply(message: Reply): void {
    served.delete(socket);
    deadline.set(TRANSFER_MS);
    send(message, () => socket.destroy());
  }
  socket.on('error', () => {}).on('end', () => gone.abort());
  socket.on('close', () => (deadline.dispose(), gone.abort()));
  socket.setEncoding('utf8').on('data', async (more: string) => {
    text += more;
    if (!more.includes('\n') && text.length <= LONGEST_REQUEST) return;
    if (key && isChallenge(text.trimEnd())) {
      socket.write(`${proofFor(text.trimEnd(), key)}\n`);
      text = '';
      return;
    }
    socket.removeAllListeners('data');
    if (text.length > LONGEST_REQUEST)
      return reply({ error: t('The request is larger than the limit of 256 KB.') });
    deadline.clear();
    served.add(socket);
    try {
      const { name, args } = JSON.parse(text.slice(0, text.indexOf('\n'))) ?? {};
      const caller: Caller = {
        signal: gone.signal,
        tell: (waiting) => send({ waiting }),
        emit: (event) => (socket.writableLength > LONGEST_BACKLOG ? socket.destroy() : send({ event })),
      };
      reply({ result: (await (await ready)(name, args, 'cli', caller)) ?? null });
    } catch (error) {
      reply({
        error: error instanceof SyntaxError ? t('The request is not one line of JSON.') : messageOf(error),
        field: error instanceof FieldError ? error.field : undefined,
      });
    }
  });
}

/** Holding the socket is the single-instance lock, for the tray and headless alike. Nothing if it is held. */
export async function claimControl({ path, key }: ControlAddress): Promise<Control | undefined> {
  let serve!: Control['serve'];
  const ready = new Promise<Dispatch>((resolve) => (serve = resolve));
  const clients = new Set<Socket>();
  /** Those whose command is being carried out. */
  const served = new WeakSet<Socket>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    // The newest always gets in, since it may be Stop everything.
    if (clients.size >= MOST_CLIENTS) {
      const dropped = [...clients].find((client) => !served.has(client)) ?? [...clients].at(-1)!;
      const error = t('Clawtray has too many clients, and dropped this one. See “clawtray status”.');
      dropped.write(`${JSON.stringify({ error })}\n`);
      clients.delete(dropped.destroy());
    }
    clients.add(socket.on('close', () => clients.delete(socket)));
    converse(socket, ready, served, key);
  });
  // Windows refuses a second server of a pipe, and Wine does not.
  const won =
    process.platform === 'win32'
      ? !(await isServed(path)) && (await listen(server, path))
      : (await listen(server, path)) || (await takeOver(server, path));
  return won ? { serve, close: () => void server.close() } : undefined;
}
