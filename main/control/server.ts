// The listening end of the control socket, which is also the single-instance lock.
import { mkdirSync, rmSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import type { Reply } from '../../common/commands.ts';
import { codeOf, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { sleep } from '../../common/tasks.ts';
import type { Dispatch } from '../base/commands.ts';
import { statOf } from '../base/files.ts';
import type { ControlAddress } from './address.ts';
import { isChallenge, proofFor } from './proof.ts';

export interface Control {
  serve(dispatch: Dispatch): void;
  close(): void;
}

const LONGEST_REQUEST = 256 * 1024;
const MOST_CLIENTS = 64;
const IDLE_MS = 10_000;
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

/** One line of JSON each way per connection. */
function converse(socket: Socket, ready: Promise<Dispatch>, key?: Buffer): void {
  let text = '';
  const reply = (message: Reply): void =>
    void socket.end(`${JSON.stringify(message)}\n`, () => socket.destroy());
  socket.on('error', () => {}).setTimeout(IDLE_MS, () => socket.destroy());
  socket.setEncoding('utf8').on('data', async (more: string) => {
    text += more;
    if (!more.includes('\n') && text.length <= LONGEST_REQUEST) return;
    if (key && isChallenge(text.trimEnd())) {
      socket.write(`${proofFor(text.trimEnd(), key)}\n`);
      text = '';
      return;
    }
    socket.setTimeout(0).removeAllListeners('data');
    if (text.length > LONGEST_REQUEST)
      return reply({ error: t('The request is larger than the limit of 256 KB.') });
    try {
      const { name, args } = JSON.parse(text.slice(0, text.indexOf('\n'))) ?? {};
      reply({ result: (await (await ready)(name, args, 'cli')) ?? null });
    } catch (error) {
      reply({
        error: error instanceof SyntaxError ? t('The request is not one line of JSON.') : messageOf(error),
      });
    }
  });
}

/** Holding the socket is the single-instance lock, for the tray and headless alike. Nothing if it is held. */
export async function claimControl({ path, key }: ControlAddress): Promise<Control | undefined> {
  let serve!: Control['serve'];
  const ready = new Promise<Dispatch>((resolve) => (serve = resolve));
  const server = createServer({ allowHalfOpen: true }, (socket) => converse(socket, ready, key));
  server.maxConnections = MOST_CLIENTS;
  // Windows refuses a second server of a pipe, and Wine does not.
  const won =
    process.platform === 'win32'
      ? !(await isServed(path)) && (await listen(server, path))
      : (await listen(server, path)) || (await takeOver(server, path));
  return won ? { serve, close: () => void server.close() } : undefined;
}
