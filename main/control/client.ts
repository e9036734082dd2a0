// The calling end of the control socket.
import { randomBytes } from 'node:crypto';
import { connect } from 'node:net';
import type { Reply } from '../../common/commands.ts';
import { FieldError } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import type { ControlAddress } from './address.ts';
import { proofFor } from './proof.ts';

export class NotRunning extends Error {}

/** A line that comes before the reply. */
export type Interim = { waiting: string } | { event: unknown };
const INTERIM = /^\{"(?:waiting|event)":[^\n]*\n/;

/** The command line gives this the types of the commands. */
export type Client = (name: string, args: object, onEvent?: (event: unknown) => void) => Promise<unknown>;

/**
 * Calls the running instance, and has `tell` say what a command waits for. With a `key`, nothing is sent to a server
 * that cannot prove that it has it too.
 */
export const clientFor =
  ({ path, key }: ControlAddress, tell: (line: string) => void = () => {}): Client =>
  (name, args, onEvent) =>
    new Promise((resolve, reject) => {
      let text = '';
      const request = `${JSON.stringify({ name, args })}\n`;
      const challenge = `prove ${randomBytes(16).toString('hex')}`;
      let proof = key && `${proofFor(challenge, key)}\n`;
      const hear = (interim: Interim): void =>
        'waiting' in interim ? tell(interim.waiting) : onEvent?.(interim.event);
      const socket = connect(path, () => socket.write(proof ? `${challenge}\n` : request));
      socket.setEncoding('utf8').on('data', (more: string) => {
        text += more;
        for (let line; (line = INTERIM.exec(text)?.[0]); text = text.slice(line.length))
          if (!proof) hear(JSON.parse(line));
        if (!proof || (proof.startsWith(text) && text !== proof)) return;
        if (text !== proof) return void socket.destroy();
        [text, proof] = ['', undefined];
        socket.write(request);
      });
      socket.on('error', () => {});
      socket.on('close', () => {
        if (proof && text) {
          const advice = t(
            'Another program holds Clawtray’s pipe. Delete “pipe-name” in Clawtray’s data folder, and start it again.',
          );
          return reject(new Error(advice));
        }
        if (!text.endsWith('\n'))
          return reject(new NotRunning(t('Clawtray is not running. Start it with “clawtray run”.')));
        const reply: Reply = JSON.parse(text);
        if (!('error' in reply)) resolve(reply.result);
        else reject(reply.field ? new FieldError(reply.field, reply.error) : new Error(reply.error));
      });
    });
