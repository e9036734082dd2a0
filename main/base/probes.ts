// Asks a local port whether something answers there.
import { connect } from 'node:net';

const TIMEOUT_MS = 4000;
const LONGEST_REPLY = 64 * 1024;

/**
 * What answers at the service's address. `booting`: it says it is not ready yet. `silent`: something
 * accepts the connection and never replies. `stranger`: another program replies.
 */
export type Probe = 'down' | 'booting' | 'up' | 'silent' | 'stranger';

export type NoReply = 'down' | 'silent' | 'stranger';

/** `node:http` rather than fetch, which would cost several megabytes for a request every few seconds. */
export async function httpProbe(url: string): Promise<{ status: number; body: string } | NoReply> {
  const { get } = await (url.startsWith('https:') ? import('node:https') : import('node:http'));
  return new Promise((resolve) => {
    // Nothing secret is sent, and local services sign their own certificates.
    const request = get(url, { agent: false, rejectUnauthorized: false }, (response) => {
      let body = '';
      const done = (): void => finish({ status: response.statusCode ?? 0, body });
      response
        .setEncoding('utf8')
        .on('data', (text: string) => (body += text).length > LONGEST_REPLY && done());
      response.on('close', done);
    });
    const finish = (result: { status: number; body: string } | NoReply): void => {
      clearTimeout(timer);
      resolve(result);
      request.destroy();
    };
    const timer = setTimeout(finish, TIMEOUT_MS, 'silent');
    request.on('error', ({ code = '' }: NodeJS.ErrnoException) =>
      finish(/^(HPE_|EPROTO)/.test(code) ? 'stranger' : 'down'),
    );
  });
}

/** Sends `line` and returns the first line of the reply. With no line, connecting is the reply. */
export function tcpProbe(host: string, port: number, line?: string): Promise<{ reply: string } | NoReply> {
  return new Promise((resolve) => {
    let reply = '';
    const finish = (result: { reply: string } | NoReply): void => {
      clearTimeout(timer);
      resolve(result);
      socket.destroy();
    };
    const timer = setTimeout(finish, TIMEOUT_MS, 'silent');
    const socket = connect(port, host, () =>
      line === undefined ? finish({ reply }) : socket.write(`${line}\n`),
    );
    socket.setEncoding('utf8').on('data', (text: string) => {
      if ((reply += text).includes('\n') || reply.length > LONGEST_REPLY) finish({ reply });
    });
    socket.on('error', () => finish('down')).on('close', () => finish(reply ? { reply } : 'down'));
  });
}
