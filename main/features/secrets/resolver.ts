// OpenClaw's exec secret provider. It is copied out of the app with keytar's binary beside it, and
// runs on its own: `resolver.cjs PROFILE_KEY`, the request on stdin, the reply on stdout.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { messageOf } from '../../../common/errors.ts';
import { sleep } from '../../../common/tasks.ts';
import { asksThePerson, openWallet, withRefusals } from '../../../native/keychain/keyring-kinds.ts';
import { keyringFault } from '../../../native/keychain/secret-service.ts';
import { openVault, serviceName } from '../../../native/keychain/vault.ts';
import { noteRead } from './receipts.ts';

const MOST_IDS = 512;
const ANSWER_MS = 20_000;
/** From the start, for a keychain that may be waiting for the person. */
const PERSON_MS = 110_000;
/** Just under the provider's timeout. */
const UNLOCK_WAIT_MS = 90_000;

function readIds(): string[] {
  const input = readFileSync(0, 'utf8');
  const request = input.startsWith('{') ? JSON.parse(input) : undefined;
  const { ids } = request ?? {};
  if (
    request?.protocolVersion === 1 &&
    Array.isArray(ids) &&
    ids.length <= MOST_IDS &&
    ids.every((id) => typeof id === 'string')
  )
    return ids;
  throw new Error(`expected {"protocolVersion": 1, "ids": […]} on stdin, with up to ${MOST_IDS} ids`);
}

/** A service starts before the keyring is unlocked. Failing would have its manager restart it in a loop. */
async function awaitKeyring(): Promise<void> {
  const deadline = Date.now() + (process.env.OPENCLAW_SERVICE_MARKER ? UNLOCK_WAIT_MS : 0);
  let hasAsked = false;
  for (let fault; (fault = await keyringFault(process.env)); await sleep(1000)) {
    if (fault === 'locked' && !hasAsked) {
      hasAsked = true;
      await openWallet(process.env, UNLOCK_WAIT_MS - performance.now());
      if (!(await keyringFault(process.env))) return;
    }
    if (Date.now() >= deadline)
      throw new Error(`the keychain is ${fault}; unlock it and start the gateway again`);
  }
}

async function answer(): Promise<object> {
  const ids = readIds();
  await awaitKeyring();
  const patience = (await asksThePerson(process.env)) ? PERSON_MS - performance.now() : ANSWER_MS;
  setTimeout(() => {
    process.stderr.write('clawtray-resolver: the keychain does not answer\n');
    // An orderly exit would wait for the thread that is stuck.
    process.kill(process.pid, 'SIGKILL');
  }, patience);
  const vault = openVault(
    withRefusals(createRequire(__filename)('./keytar.node'), process.env),
    serviceName('gateway', process.argv[2] ?? ''),
  );
  const found: [string, string | null][] = [];
  for (const id of ids) found.push([id, await vault.get(id)]);
  for (const id of ids) noteRead(__dirname, id);
  const missing = found
    .filter(([, value]) => value === null)
    .map(([id]) => [id, { code: 'NOT_FOUND', message: 'not in the keychain' }]);
  return {
    protocolVersion: 1,
    values: Object.fromEntries(found.filter(([, value]) => value !== null)),
    ...(missing.length && { errors: Object.fromEntries(missing) }),
  };
}

answer().then(
  (reply) => process.stdout.write(JSON.stringify(reply), () => process.exit()),
  (error) => process.stderr.write(`clawtray-resolver: ${messageOf(error)}\n`, () => process.exit(1)),
);
