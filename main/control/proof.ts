// On Windows anyone can list pipes, and take a name while it is free. So before a client says anything,
// the server proves that it can read a file in the user's own data folder.
import { createHmac } from 'node:crypto';

/** Only the answer to this shape is signed, and a request, being JSON, never has it. */
export const isChallenge = (line: string): boolean => /^prove [0-9a-f]{32}$/.test(line);

export const proofFor = (challenge: string, key: Buffer): string =>
  createHmac('sha256', key).update(challenge).digest('hex');
