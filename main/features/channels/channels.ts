// Joins health, logins and plugins into what can be done with a chat account.
import { OPENIM, WECHAT, hasChannel } from '../../../common/channel-catalog.ts';
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { disposeAll, type Watched } from '../../../common/observable.ts';
import { queue } from '../../../common/tasks.ts';
import type { Turn, TurnRequest } from '../../../common/turn.ts';
import type { LoginState } from '../../../common/wording/channels.ts';
import { combine } from '../../base/combine.ts';
import { get } from '../../base/json.ts';
import { validateConfig } from '../../openclaw/cli/config.ts';
import { DEFAULT_ACCOUNT, accountKeys, accountsPath } from '../../openclaw/config/channel-accounts.ts';
import { SEPARATE_CONVERSATIONS } from '../../openclaw/config/dm-scope.ts';
import { editingConfig } from '../../runtime/lock.ts';
import { controllingAccount } from './control.ts';
import { watchChannels, type ChannelHealth, type ChannelList } from './health.ts';
import type { ChannelsDeps } from './index.ts';
import type { LoginFlow } from './login-flow.ts';
import { createLogin, type Login } from './login.ts';
import { watchMissing, type Absent, type MissingChannels } from './missing.ts';
import { addOpenImAccount, tryOpenImToken, type NewOpenImAccount } from './openim.ts';
import { createPlugins, type Plugins } from './plugins/install.ts';
import { createInstaller } from './plugins/installer.ts';
import { npmRegistry } from './plugins/registry.ts';
import { createPluginUpdates, type PluginsState, type PluginUpdates } from './plugins/updates.ts';
import { rpcLogin } from './rpc-login.ts';
import { accountTrier } from './trial.ts';
import { wechatLogin } from './wechat-login.ts';

export interface ChannelsState extends ChannelList, Absent {
  login: LoginState | null;
  /** The last thing that a plugin's installation or update has said. */
  installing: string | null;
  plugins: PluginsState;
  /** Several WeChat accounts share one conversation with the assistant. */
  sharedConversations: boolean;
}

export interface Channels {
  state: Watched<ChannelsState>;
  health: ChannelHealth;
  login: Login;
  plugins: Plugins;
  updates: PluginUpdates;
  missing: MissingChannels;
  addOpenIm(turn: Turn, account: NewOpenImAccount): Promise<void>;
  setOpenImToken(turn: Turn, accountId: string, token: string): Promise<void>;
  stop(): void;
}

/** It waits for a person to scan a code. */
const linking = (): TurnRequest => ({ reason: t('A chat account is being linked.'), refuses: true });

export function createChannels(deps: ChannelsDeps): Channels {
  const { redactor, config, openclaw, gateway, editor, granting, lock } = deps;
  const { link } = gateway;
  const isLocal = !('target' in gateway);
  const health = watchChannels(deps);
  const registry = npmRegistry(openclaw, deps.host.bundles);
  const installer = createInstaller(deps);
  const plugins = createPlugins(link, registry, installer);
  const updates = createPluginUpdates(deps, health, registry, installer);
  const missing = watchMissing(deps, health, updates.state);
  const { accountsOf } = health;
  deps.addTrier('account', accountTrier(deps, health));
  /** A failure shows on the account, as a drop. */
  const startQuietly = (channel: string, accountId: string): Promise<void> =>
    lock
      .during(controllingAccount(channel, accountId), () => health.control('start', channel, accountId))
      .catch(() => {});

  async function linkWeChat(flow: LoginFlow, turn: Turn): Promise<void> {
    if (!isLocal) throw new Error(t('WeChat can only be linked on the gateway’s own computer.'));
    // OpenClaw would offer to install it, on a prompt that nobody sees.
    if (!accountsOf(WECHAT) && get(config.value(), `plugins.entries.${WECHAT}.enabled`) !== true) {
      throw new Error(
        t('The WeChat plugin is not installed. Install it under Channels, or run “openclaw channels add”.'),
      );
    }
    const known = accountsOf(WECHAT)?.map(({ id }) => id) ?? [];
    const origin = login.state.get()?.inWindow ? 'window' : 'cli';
    await granting.during([{ subject: SUBJECTS.scanner }], { origin }, () =>
      editor.during(turn, [['channels', WECHAT]], () => wechatLogin(turn, openclaw, flow)),
    );
    turn.end();
    // The plugin saves the login under an id of WeChat's choosing, and the gateway is not told to start that one.
    await health.refresh();
    for (const { id, fix } of accountsOf(WECHAT) ?? []) {
      if (fix === 'login' || (fix === 'start' && !known.includes(id))) await startQuietly(WECHAT, id);
    }
  }

  async function linkByGateway(flow: LoginFlow): Promise<void> {
    const { channel, accountId } = flow;
    const accounts = accountsOf(channel) ?? [];
    // With none named, it is the only account, or else the default one.
    const wanted = accountId ?? (accounts.length === 1 ? accounts[0]!.id : 'default');
    const account = accounts.find(({ id }) => id === wanted);
    let linked = false;
    health.forgetStop({ channel, accountId: wanted });
    try {
      // Forcing deletes the present link first, so it is only for one that is lost already.
      await lock.during(
        linking(),
        (turn) => {
          flow.signal.addEventListener('abort', turn.end);
          return rpcLogin(link, { ...flow, accountId: wanted }, account?.fix === 'login');
        },
        flow,
      );
      linked = !flow.signal.aborted;
    } finally {
      // Starting a login stopped it.
      const superseded = login.state.get()?.qr && login.state.get()?.channel === channel;
      if (!linked && !superseded && account?.state === 'down') void startQuietly(channel, account.id);
    }
    if (!linked || !isLocal) return;
    if (!accountId || account) return health.detach({ channel, accountId: wanted });
    // Once there are `accounts`, the one that was there without an entry needs its own.
    const hasFirst = accounts.some(({ id, state }) => id === DEFAULT_ACCOUNT && state !== 'unlinked');
    const ids =
      hasFirst && !accountKeys(config.value(), channel).length ? [DEFAULT_ACCOUNT, accountId] : [accountId];
    await lock.during(editingConfig(), (turn) =>
      editor.set(
        turn,
        ids.map((id) => [[...accountsPath(channel), id, 'enabled'], true]),
      ),
    );
  }

  /** A login that is replaced has the config until its command has ended. */
  const weChatLogins = queue();
  const login = createLogin(async (flow) => {
    if (flow.channel === OPENIM)
      throw new Error(t('OpenIM has no QR login. Add the account under Channels.'));
    await (flow.channel === WECHAT
      ? weChatLogins(() =>
          lock.during({ ...linking(), parts: ['config'] }, (turn) => linkWeChat(flow, turn), flow),
        )
      : linkByGateway(flow));
    await health.refresh();
  }, redactor);

  const sharesConversations = (): boolean =>
    isLocal &&
    (accountsOf(WECHAT)?.length ?? 0) > 1 &&
    get(config.value(), 'session.dmScope') !== SEPARATE_CONVERSATIONS;
  const parts = {
    list: health.state,
    absent: missing.state,
    login: login.state,
    installing: installer.progress,
    plugins: updates.state,
    config,
  };

  return {
    state: combine(parts, ({ list, absent, config: _config, ...rest }) => ({
      ...list,
      ...absent,
      ...rest,
      sharedConversations: sharesConversations(),
    })),
    health,
    login,
    plugins,
    updates,
    missing,
    async addOpenIm(turn, account) {
      await health.refresh();
      if (!hasChannel({ ...health.state.get(), plugins: updates.state.get() }, OPENIM))
        throw new Error(
          t(
            'The gateway has not loaded the OpenIM plugin. Start the gateway, and see Plugins under Channels.',
          ),
        );
      await addOpenImAccount(deps, turn, () => validateConfig(openclaw), account);
      turn.end();
      await health.refresh();
      // A gateway that does not reload this channel by itself leaves the new account stopped.
      const added = accountsOf(OPENIM)?.find(({ id }) => id === account.accountId);
      if (added?.state !== 'connected' && !added?.isConnecting) await startQuietly(OPENIM, account.accountId);
      if (!accountsOf(OPENIM)?.some(({ id }) => id === account.accountId))
        throw new Error(t('The account is saved, but the gateway has not loaded it. Restart the gateway.'));
    },
    setOpenImToken: (turn, accountId, token) => tryOpenImToken(deps, health, turn, accountId, token),
    stop: disposeAll(login.cancel, missing.stop, health.stop, updates.stop, registry.stop),
  };
}
