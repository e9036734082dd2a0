// Follows gloves' files, and joins them to its daemon, its command and the inbox.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../../common/errors.ts';
import { disposeAll, observable, type Watched } from '../../../common/observable.ts';
import { createTimer } from '../../../common/tasks.ts';
import { watchFiles } from '../../base/watch.ts';
import { createResource } from '../../runtime/resource.ts';
import { createCli, type WithCli } from './cli.ts';
import type { GlovesDeps } from './index.ts';
import { findGloves, type GlovesInstall } from './install.ts';
import { mcpFile } from './mcp-requests.ts';
import { usualStore } from './mcp-stores.ts';
import { NO_POLICY, readPolicy } from './policy.ts';
import { addSources } from './sources.ts';
import { EMPTY_STORE, readStore, wholeName, type GlovesStore } from './store.ts';
import { superviseDaemon, type Daemon, type DaemonState } from './supervise.ts';
import { createToken } from './token.ts';

export interface GlovesState extends GlovesStore, DaemonState {
  binary: string | null;
  root: string;
  /** The secrets that expire soon. */
  expiring: string[];
  /** The configured agent, as whom secrets are added. */
  agent: string;
  hasAcl: boolean;
}

export interface Gloves extends Omit<Daemon, 'state' | 'follow'> {
  state: Watched<GlovesState>;
  /** Whether the task works or not, what gloves holds is read again after it. */
  withCli: WithCli;
}

const WARN_AHEAD_MS = 12 * 3_600_000;
const REVIEW_MS = 5 * 60_000;

export function createGloves(deps: GlovesDeps): Gloves {
  const { env, settings, alerts } = deps;
  const { stateDir } = deps.profile;
  const token = createToken(deps);
  let found = findGloves(env, settings.get(), stateDir);
  const state = observable<GlovesState>({
    binary: null,
    root: found.root,
    open: false,
    tooOld: false,
    gatewayWithoutToken: null,
    expiring: [],
    agent: NO_POLICY.agent,
    hasAcl: false,
    ...EMPTY_STORE,
  });

  const cliOf = createCli(env);
  const withCli: WithCli = (task) => cliOf(found)(task).finally(held.refresh);
  const sources = addSources(deps, () => found, cliOf);

  function readHeld(): void {
    const { binary = null, root, configFile } = found;
    const store = binary ? readStore(root) : EMPTY_STORE;
    const { agent, acl } = binary ? readPolicy(configFile) : NO_POLICY;
    const soon = (at: number | null): boolean =>
      at !== null && at > Date.now() && at - Date.now() < WARN_AHEAD_MS;
    const expiring = store.secrets.filter(({ expiresAt }) => soon(expiresAt)).map(({ name }) => name);
    state.patch({ ...store, expiring, binary, root, agent: wholeName(agent), hasAcl: acl.length > 0 });
  }
  // A repair by hand leaves no audit line, so what is damaged is read again.
  const held = createResource({
    read: readHeld,
    everyMs: () => (state.get().unreadable.length ? 3000 : undefined),
    isLazy: true,
  });

  // Every change to a secret or a vault leaves an audit line, or follows a request to the MCP server.
  const storeWatcher = watchFiles(lookAgain, 300);

  /** A config that cannot be used says nothing of where the root is. */
  function lookAgain(): void {
    const now = findGloves(env, settings.get(), stateDir);
    if (now.problem || isDeepStrictEqual(now, found)) void held.refresh();
    else daemon.follow();
  }

  function install(afresh = false): GlovesInstall {
    if (!afresh) return found;
    found = findGloves(env, settings.get(), stateDir);
    const { binary, root, configFile } = found;
    const files = [
      join(root, 'audit.jsonl'),
      join(root, 'vaults', 'sessions.json'),
      mcpFile(usualStore(root)),
    ];
    storeWatcher.follow(binary ? files.concat(configFile ?? []) : []);
    void held.refresh();
    sources.refresh();
    return found;
  }
  install(true);

  // `verify` deletes expired secrets, so it runs only if asked to, and only when there is one.
  const review = createTimer(async () => {
    lookAgain();
    sources.refresh();
    await held.refresh();
    const { secrets, vaults } = state.get();
    const overdue = [...secrets, ...vaults].some(
      ({ expiresAt }) => expiresAt !== null && expiresAt <= Date.now(),
    );
    if (overdue && settings.get().glovesVerify) {
      await withCli(({ gloves }) => gloves(['verify'])).catch((error) =>
        alerts.warn(`gloves verify: ${messageOf(error)}`),
      );
    }
    review.set(REVIEW_MS);
  });
  review.set(0);

  const daemon = superviseDaemon(deps, token, install);
  const stop = disposeAll(
    daemon.state.watch(state.patch),
    settings.watch(() => review.set(0)),
    daemon.stop,
    sources.stop,
    review.dispose,
    held.stop,
    storeWatcher.close,
  );

  return { ...daemon, state, withCli, stop };
}
