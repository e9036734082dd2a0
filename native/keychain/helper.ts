// The process that touches the keychain: one JSON request on stdin, one reply on stdout. A keytar call
// that hangs holds a thread for ever and cannot be cancelled, but a process can be ended.
import { readFileSync } from 'node:fs';
import { messageOf } from '../../common/errors.ts';
import { withRefusals } from './keyring-kinds.ts';
import { keyringFault } from './secret-service.ts';
import { openVault, type Keytar } from './vault.ts';

export interface HelperRequest {
  service: string;
  /** May show the system's unlock prompt. */
  prompt?: boolean;
  set?: Record<string, string>;
  delete?: string[];
  get?: string[];
}

export type KeychainFault = 'locked' | 'denied' | 'missing' | 'hanging';
export type HelperReply = { values: (string | null)[] } | { fault: KeychainFault; cause?: string };

async function answer(request: HelperRequest): Promise<HelperReply> {
  let keytar: Keytar;
  try {
    keytar = require('keytar');
  } catch (error) {
    return { fault: 'missing', cause: messageOf(error) };
  }
  const vault = openVault(withRefusals(keytar, process.env), request.service);
  let fault = await keyringFault(process.env);
  if (fault === 'locked' && request.prompt) {
    // Only a write is sure to bring up the prompt.
    await vault.set('unlock', 'unlock').then(
      () => vault.delete('unlock'),
      () => {},
    );
    fault = await keyringFault(process.env);
  }
  if (fault) return { fault };
  try {
    for (const [name, value] of Object.entries(request.set ?? {})) await vault.set(name, value);
    for (const name of request.delete ?? []) await vault.delete(name);
    const values: (string | null)[] = [];
    for (const name of request.get ?? []) values.push(await vault.get(name));
    // It may have been locked meanwhile, and then "absent" means nothing.
    fault = values.includes(null) ? await keyringFault(process.env) : undefined;
    return fault ? { fault } : { values };
  } catch (error) {
    const cause = messageOf(error);
    const locked = /locked|interaction is not allowed/i.test(cause);
    return { fault: (await keyringFault(process.env)) ?? (locked ? 'locked' : 'denied'), cause };
  }
}

void answer(JSON.parse(readFileSync(0, 'utf8'))).then((reply) => {
  process.stdout.write(JSON.stringify(reply), () => process.exit());
});
