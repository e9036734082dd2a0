// Follows gloves' files and daemon, and manages the daemon's token.
import { join } from 'node:path';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import type { Request } from '../../../common/request.ts';
import { createTimer, queue } from '../../../common/tasks.ts';
import type { Env } from '../../../native/environment.ts';
import { ownSecret } from '../../base/keychain.ts';
import { run, succeeded } from '../../base/run.ts';
import { watchFiles } from '../../base/watch.ts';
import type { Given } from '../given.ts';
import { glovesService, isOpenToAll } from './daemon.ts';
import { findGloves, glovesCommand, type GlovesInstall } from './install.ts';
import { listAccessRequests, pendingFile, type WithCli } from './requests.ts';
import { EMPTY_STORE, readStore, type GlovesStore } from './store.ts';

export interface GlovesState extends GlovesStore {
  binary: string | null;
  root: string;
  /** The daemon serves any local process, token or not. */
  open: boolean;
  /** The secrets that expire soon. */
  expiring: string[];
}

export interface Gloves {
  state: Watched<GlovesState>;
  /** The variable that lets the gateway use the daemon. A token that is out of reach does not hold it up. */
  gatewayEnv(): Promise<Env>;
  /** Gives the daemon a token kept in the keychain. */
  protect(): Promise<void>;
  lockVault(name: string): Promise<void>;
  stop(): void;
}

const TOKEN_ENTRY = 'gloves-token';
const WARN_AHEAD_MS = 12 * 3_600_000;
const RETRY_MS = 3000;
const REVIEW_MS = 5 * 60_000;

/** Adds a source to the inbox, and returns the way to have it read again. */
export type AddSource = (list: () => Promise<Request[]>) => () => Promise<void>;

export function createGloves(given: Given, addSource: AddSource): Gloves {
  const { env, settings, keychain, alerts, services } = given;
  const { stateDir } = given.profile;
  let found = findGloves(env, settings.get(), stateDir);
  const state = observable<GlovesState>({
    binary: null,
    root: found.root,
    open: false,
    expiring: [],
    ...EMPTY_STORE,
  });

  const turns = queue();
  const withCli: WithCli = (task) =>
    turns(() =>
      task(async (...args) => succeeded(await run(glovesCommand(found, env, args), { timeoutMs: 30_000 }))),
    );
  const refreshRequests = addSource(async () =>
    found.binary ? listAccessRequests(found.root, withCli) : [],
  );

  function readAgain(): void {
    const store = found.binary ? readStore(found.root) : EMPTY_STORE;
    const soon = (at: number | null): boolean =>
      at !== null && at > Date.now() && at - Date.now() < WARN_AHEAD_MS;
    const expiring = store.secrets.filter(({ expiresAt }) => soon(expiresAt)).map(({ name }) => name);
    state.patch({ ...store, expiring, binary: found.binary ?? null, root: found.root });
    // A repair by hand leaves no audit line.
    if (store.unreadable.length) retry.set(RETRY_MS);
  }
  const retry = createTimer(readAgain);
  const requestWatcher = watchFiles(refreshRequests, 15);
  // Every change to a secret or a vault leaves an audit line.
  const storeWatcher = watchFiles(readAgain, 300);

  function install(afresh = false): GlovesInstall {
    if (!afresh) return found;
    found = findGloves(env, settings.get(), stateDir);
    requestWatcher.follow(found.binary ? [pendingFile(found.root)] : []);
    storeWatcher.follow(
      found.binary ? [join(found.root, 'audit.jsonl'), join(found.root, 'vaults', 'sessions.json')] : [],
    );
    readAgain();
    void refreshRequests();
    return found;
  }
  install(true);

  // `verify` deletes expired secrets, so it runs only if asked to, and only when there is one.
  const review = createTimer(async () => {
    readAgain();
    void refreshRequests();
    const { secrets, vaults } = state.get();
    const overdue = [...secrets, ...vaults].some(
      ({ expiresAt }) => expiresAt !== null && expiresAt <= Date.now(),
    );
    if (overdue && settings.get().glovesVerify) {
      await withCli(async (gloves) => void (await gloves('verify'))).catch((error) =>
        alerts.warn(`gloves verify: ${messageOf(error)}`),
      );
    }
    review.set(REVIEW_MS);
  });
  review.set(0);

  async function tokenEnv(): Promise<Env> {
    if (!settings.get().glovesToken) return {};
    const token = await ownSecret(keychain, TOKEN_ENTRY, 'base64url');
    return { GLOVES_DAEMON_TOKEN: token };
  }

  const supervisor = services.add(glovesService(env, install, tokenEnv));
  let checked: number | null | undefined;
  let location = JSON.stringify([found.binary, found.root]);
  const disposers = [
    supervisor.status.watch(async ({ state: now, pid }) => {
      if (now === 'degraded' || (now === 'running' && checked === pid)) return;
      checked = now === 'running' ? pid : undefined;
      state.patch({ open: now === 'running' && (await isOpenToAll(found)) });
    }),
    settings.watch(() => {
      review.set(0);
      const { binary, root } = install(true);
      const before = location;
      location = JSON.stringify([binary, root]);
      if (location === before) return;
      void (supervisor.status.get().owner === 'tray' ? supervisor.restart() : supervisor.recheck(true));
    }),
    review.dispose,
    retry.dispose,
    requestWatcher.close,
    storeWatcher.close,
  ];

  return {
    state,
    gatewayEnv: () =>
      tokenEnv().catch(() => {
        alerts.warn(
          t(
            'The gateway started without gloves’ token, which is in the keychain. Restart it once the keychain is available.',
          ),
        );
        return {};
      }),
    async protect() {
      if (supervisor.status.get().owner === 'external') {
        throw new Error(
          t('This daemon was started outside Clawtray. Stop it, or restart it with GLOVES_DAEMON_TOKEN set.'),
        );
      }
      const { stdout } = await run(glovesCommand(found, env, ['--version']));
      // `--version` came with the release that added tokens; earlier ones ignore the variable.
      if (!/^gloves \d/.test(stdout))
        throw new Error(t('This gloves is too old for tokens. Update it: cargo install gloves --locked'));
      await keychain.get('own', [TOKEN_ENTRY]);
      settings.update({ glovesToken: true });
      await tokenEnv();
      await supervisor.restart();
    },
    lockVault: (name) =>
      withCli(async (gloves) => void (await gloves('vault', 'unmount', '--', name))).then(readAgain),
    stop: () => disposers.forEach((dispose) => dispose()),
  };
}
