// The OS keychain, reached through a helper process, with why it cannot be used when it cannot.
import { randomBytes } from 'node:crypto';
import { codeOf, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable, type Watched } from '../../common/observable.ts';
import type { Redactor } from '../../common/redact.ts';
import { createTimer, queue } from '../../common/tasks.ts';
import type { Env } from '../../native/environment.ts';
import type { HelperReply, HelperRequest, KeychainFault } from '../../native/keychain/helper.ts';
import { asksThePerson, openWallet } from '../../native/keychain/keyring-kinds.ts';
import { keyringFault } from '../../native/keychain/secret-service.ts';
import { serviceName, type KeychainScope } from '../../native/keychain/vault.ts';
import { run } from './run.ts';

export interface KeychainState {
  status: 'unknown' | 'ready' | KeychainFault;
  problem?: string;
}

/** Every method rejects with the named fault when the keychain cannot be used. */
export interface Keychain {
  state: Watched<KeychainState>;
  /** Null for an entry that is known to be absent. */
  get(scope: KeychainScope, names: string[]): Promise<(string | null)[]>;
  set(scope: KeychainScope, entries: Record<string, string>): Promise<void>;
  delete(scope: KeychainScope, names: string[]): Promise<void>;
  /** Tries again, and lets the system ask for its password. */
  retry(): Promise<void>;
  stop(): void;
}

const PROMPT_TIMEOUT_MS = 120_000;
const TIMEOUT_MS = 15_000;
const WALLET_MS = 10_000;
const RECHECK_MS = 3000;

const explain = (fault: KeychainFault): string =>
  ({
    locked: t('The keychain is locked. Unlock it, or choose Retry to enter its password.'),
    denied: t('The keychain refused access. Allow Clawtray when the system asks, then choose Retry.'),
    missing: t(
      'No keychain was found. On Linux, start GNOME Keyring, KWallet or KeePassXC with its Secret Service turned on, then choose Retry.',
    ),
    hanging: t(
      'The keychain is not responding. Look for a password prompt behind other windows, then choose Retry.',
    ),
  })[fault];

export function openKeychain(env: Env, helper: string, profileKey: string, redactor: Redactor): Keychain {
  const state = observable<KeychainState>({ status: 'unknown' });
  const callQueue = queue();
  const stopped = new AbortController();

  // A keyring that comes up or is unlocked later is noticed over the bus, without starting a process.
  const recheck = createTimer(async () => {
    const fault = await keyringFault(env);
    // A wallet that comes up after Clawtray comes up closed.
    if (fault && !(fault === 'locked' && mayOpenWallet)) recheck.set(RECHECK_MS);
    else await ask('own', {}).catch(() => {});
  });

  /** A person who has turned the wallet's question down is not asked again until it has been open. */
  let mayOpenWallet = true;
  async function faultAfterOpening(): Promise<KeychainFault | undefined> {
    const fault = await keyringFault(env);
    if (!fault || fault === 'hanging' || !mayOpenWallet) return fault;
    await openWallet(env, WALLET_MS);
    const left = await keyringFault(env);
    mayOpenWallet = left !== 'locked';
    return left;
  }

  async function callHelper(request: HelperRequest): Promise<HelperReply> {
    try {
      const fault = request.prompt ? undefined : await faultAfterOpening();
      if (fault) return { fault };
      // Ending the helper would take a prompt away.
      const isPatient = request.prompt || (await asksThePerson(env));
      const { stdout } = await run(
        { command: process.execPath, args: [helper], env: { ...env, ELECTRON_RUN_AS_NODE: '1' } },
        {
          input: JSON.stringify(request),
          timeoutMs: isPatient ? PROMPT_TIMEOUT_MS : TIMEOUT_MS,
          signal: stopped.signal,
        },
      );
      return JSON.parse(stdout);
    } catch (error) {
      if (codeOf(error) === 'ETIMEDOUT') return { fault: 'hanging' };
      // A parser's message would quote the reply, which holds secrets.
      return {
        fault: 'missing',
        cause: error instanceof SyntaxError ? 'keytar crashed' : messageOf(error),
      };
    }
  }

  const ask = (scope: KeychainScope, request: Omit<HelperRequest, 'service'>): Promise<(string | null)[]> =>
    callQueue(async () => {
      const reply = await callHelper({ ...request, service: serviceName(scope, profileKey) });
      if ('values' in reply) {
        for (const value of [...reply.values, ...Object.values(request.set ?? {})])
          redactor.remember(value ?? '');
        recheck.clear();
        mayOpenWallet = true;
        state.set({ status: 'ready' });
        return reply.values;
      }
      const problem = explain(reply.fault) + (reply.cause ? ` (${reply.cause})` : '');
      state.set({ status: reply.fault, problem });
      if (process.platform === 'linux' && (await keyringFault(env))) recheck.set(RECHECK_MS);
      throw new Error(problem);
    });

  return {
    state,
    get: (scope, names) => ask(scope, { get: names }),
    set: async (scope, entries) => void (await ask(scope, { set: entries })),
    delete: async (scope, names) => void (await ask(scope, { delete: names })),
    retry: async () => void (await ask('own', { prompt: true, get: ['history-key'] })),
    stop() {
      recheck.dispose();
      stopped.abort();
    },
  };
}

/** A key or token of Clawtray's own, made the first time that it is asked for. */
export async function ownSecret(
  keychain: Keychain,
  name: string,
  encoding: 'base64' | 'base64url',
): Promise<string> {
  const [found] = await keychain.get('own', [name]);
  if (found) return found;
  const made = randomBytes(32).toString(encoding);
  await keychain.set('own', { [name]: made });
  return made;
}
