// Runs the daemon with its token, and finds out who can use it.
import { t } from '../../../common/i18n.ts';
import { observable, type Watched } from '../../../common/observable.ts';
import { waitUntil } from '../../../common/tasks.ts';
import type { Env } from '../../../native/environment.ts';
import { watchFiles } from '../../base/watch.ts';
import { createResource } from '../../runtime/resource.ts';
import { glovesService, ping } from './daemon.ts';
import type { GlovesDeps } from './index.ts';
import { stampOf, type GlovesInstall } from './install.ts';
import { askRelease } from './release.ts';
import type { Token } from './token.ts';

export interface DaemonState {
  /** The daemon serves any local process, token or not. */
  open: boolean;
  /** It is not started, because this gloves is too old for a token. */
  tooOld: boolean;
  /** Who started the gateway, while that runs without the token that the daemon wants. */
  gatewayWithoutToken: 'tray' | 'other' | null;
}

export interface Daemon {
  state: Watched<DaemonState>;
  gatewayEnv(): Promise<Env>;
  /** Gives the daemon a token kept in the keychain. Resolves once it has refused a client that has none. */
  protect(): Promise<void>;
  /** Looks for gloves and its config again, and takes the daemon along if its place has changed. */
  follow(): void;
  stop(): void;
}

/** For the old daemon to end, and the new one to answer. */
const RESTART_MS = 45_000;

export function superviseDaemon(
  deps: GlovesDeps,
  token: Token,
  install: (afresh?: boolean) => GlovesInstall,
): Daemon {
  const { env, settings, services } = deps;
  const state = observable<DaemonState>({ open: false, tooOld: false, gatewayWithoutToken: null });

  let isAdopted = true;
  const supervisor = services.add(
    glovesService(env, install, (found) => {
      isAdopted = false;
      return token.forDaemon(found);
    }),
  );
  // Start, from wherever it is chosen, is how a gloves too old for a token is asked for. Stop takes that back.
  const { start, stop } = supervisor;
  supervisor.start = () => (token.waive(), start());
  supervisor.stop = () => (token.unwaive(), stop());

  /** Undefined until the running daemon has been asked. */
  let wantsToken: boolean | undefined;
  function publish(): void {
    const { state: now, owner } = supervisor.status.get();
    const gateway = 'target' in deps.gateway ? undefined : services.statusOf('gateway');
    const starter = gateway?.state === 'running' && gateway.owner;
    const isShutOut = wantsToken && owner === 'tray' && starter && token.isMissingFrom(starter);
    state.set({
      open: wantsToken === false,
      tooOld: now === 'stopped' && token.held.get() !== null,
      gatewayWithoutToken: isShutOut ? (starter === 'tray' ? 'tray' : 'other') : null,
    });
  }

  /** One that was left running for another profile has that profile's token. */
  async function hasAnotherToken(): Promise<boolean> {
    if (!isAdopted || supervisor.status.get().owner !== 'tray' || !settings.get().glovesToken) return false;
    const ours = await token.value().catch(() => undefined);
    return ours !== undefined && (await ping(install(), ours)) === 'refused';
  }

  let asked: { pid: number | null } | undefined;
  // A ping that is served costs an audit line, so each daemon is asked until it has answered once.
  const question = createResource({
    isLazy: true,
    async read() {
      const about = asked;
      const answer = about && (await ping(install()));
      if (!about || about !== asked) return;
      if (!answer) throw new Error('No answer');
      wantsToken = answer === 'refused';
      publish();
      if (wantsToken && (await hasAnotherToken()) && about === asked) void supervisor.restart();
    },
  });

  // An upgrade lets a gloves that was held start.
  const binaryWatcher = watchFiles(() => {
    if (token.held.get() && token.held.get() !== stampOf(install())) void supervisor.recheck(true);
  }, 1000);

  const place = (): string =>
    JSON.stringify([install().binary, install().root, install().host, install().port]);
  let [location, wanted] = [place(), settings.get().glovesToken];
  function follow(): void {
    const { glovesToken } = settings.get();
    install(true);
    const [hasMoved, isNewChoice] = [location !== place(), wanted !== glovesToken];
    [location, wanted] = [place(), glovesToken];
    if (hasMoved && supervisor.status.get().owner === 'tray') void supervisor.restart();
    else if (hasMoved || isNewChoice) void supervisor.recheck(true);
  }

  const disposers = [
    supervisor.status.watch(({ state: now, pid }) => {
      if (now === 'degraded' || (now === 'running' && asked?.pid === pid)) return;
      [asked, wantsToken] = [now === 'running' ? { pid } : undefined, undefined];
      publish();
      void question.refresh();
    }),
    services.state.watch(publish),
    token.held.watch((stamp) => {
      binaryWatcher.follow(stamp ? [install().binary!] : []);
      publish();
    }),
    settings.watch(follow),
    question.stop,
    binaryWatcher.close,
  ];

  return {
    state,
    follow,
    gatewayEnv: () => token.forGateway(install()),
    async protect() {
      if (supervisor.status.get().owner === 'external') {
        throw new Error(
          t('This daemon was started outside Clawtray. Stop it, or restart it with GLOVES_DAEMON_TOKEN set.'),
        );
      }
      if (!(await askRelease(install(true), env)).hasTokens)
        throw new Error(
          t('This version of gloves does not support tokens. Update it: cargo install gloves --locked'),
        );
      await token.value();
      settings.update({ glovesToken: true });
      await supervisor.restart();
      const hasFailed = (): boolean => ['failed', 'absent'].includes(supervisor.status.get().state);
      await waitUntil(() => wantsToken || hasFailed(), RESTART_MS, 100);
      if (wantsToken) return;
      const { reason, lastLines } = supervisor.status.get();
      const cause =
        wantsToken === false
          ? t('The daemon still accepts requests without a token.')
          : (reason ?? lastLines.at(-1) ?? '');
      throw new Error(t('gloves’ daemon did not restart with its token. {cause}', { cause }).trim());
    },
    stop() {
      asked = undefined;
      for (const dispose of disposers) dispose();
    },
  };
}
