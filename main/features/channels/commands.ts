import { z } from 'zod';
import { channelId, knownChannel, linksByCode } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { withoutWrapping } from '../../../common/pasted-key.ts';
import type { Turn } from '../../../common/turn.ts';
import { outcomeWords, pluginKey } from '../../../common/wording/channels.ts';
import { command, nameArg, noArgs, secretArg } from '../../base/commands.ts';
import { desktopOf } from '../../base/host.ts';
import { SEPARATE_CONVERSATIONS } from '../../openclaw/config/dm-scope.ts';
import { editingConfig } from '../../runtime/lock.ts';
import { desktopCommand } from '../declare.ts';
import type { Channels } from './channels.ts';
import { controllingAccount, controllingAccounts } from './control.ts';
import type { ChannelsDeps } from './index.ts';
import { setupCode } from './phone.ts';
import { installingPlugin } from './plugins/installer.ts';
import { accountNamed, addBot, respell, setBotToken } from './tokens.ts';

export type ChannelsCommands = ReturnType<typeof channelsCommands>;

/** A channel. It becomes an argument and a config key. */
const slug = z.string().regex(/^[A-Za-z0-9][\w@.-]{0,99}$/);
/** What is wrong with it is said in words, by whoever uses it. */
const fieldArg = z.string().max(2000);

export function channelsCommands(deps: ChannelsDeps, channels: Channels) {
  const { host, gateway, editor } = deps;
  const { health, login, plugins, updates } = channels;

  /** Logging out removes a bot's token from the config. */
  const editsConfig = (verb: string, channel: string): boolean =>
    verb === 'logout' && !('target' in gateway) && !(knownChannel(channel) && linksByCode(channel));

  async function update(turn: Turn, id: string, version: string): Promise<void> {
    const outcome = await updates.update(turn, id, version);
    if (outcome.ending !== 'updated') throw new Error(outcomeWords(outcome));
  }

  return {
    readChannels: command({
      args: noArgs,
      callers: 'anyone',
      run: () => health.refresh().then(health.state.get),
    }),
    channel: desktopCommand({
      args: z.strictObject({
        verb: z.enum(['start', 'stop', 'logout']),
        channel: nameArg,
        accountId: nameArg,
      }),
      writes: ({ verb, channel, accountId }) =>
        controllingAccount(channel, accountId, editsConfig(verb, channel)),
      run({ verb, channel, accountId }, _origin, turn): Promise<void> {
        const act = (): Promise<void> => health.control(verb, channel, accountId);
        return editsConfig(verb, channel)
          ? editor.during(turn, [['channels', channel]], () =>
              respell(deps, turn, channel, accountId).then(act),
            )
          : act();
      },
    }),
    startAccounts: desktopCommand({
      args: z.strictObject({ accounts: z.array(z.strictObject({ channel: nameArg, accountId: nameArg })) }),
      writes: ({ accounts }) => controllingAccounts(accounts),
      async run({ accounts }): Promise<void> {
        const failures: unknown[] = [];
        for (const { channel, accountId } of accounts)
          await health.control('start', channel, accountId).catch((error) => failures.push(error));
        if (failures.length) throw failures[0];
      },
    }),
    turnOnChannel: desktopCommand({
      local: true,
      args: z.strictObject({ channel: slug }),
      writes: editingConfig,
      run: ({ channel }, _origin, turn) => channels.missing.turnOn(turn, channel),
    }),
    /** Resolves to the id of the login. */
    login: command({
      args: z.strictObject({ channel: slug, accountId: fieldArg.optional() }),
      callers: 'deciders',
      page: 'channels',
      // The login takes a turn of its own, once it has ended the one that it replaces.
      writes: () => ({ reason: t('A chat account is being linked.') }),
      run({ channel, accountId }, origin): Promise<number> {
        if (origin === 'notification') desktopOf(host).openWindow({ page: 'channels' });
        const id = channelId(channel);
        const isKnown = health.accountsOf(id)?.some((account) => account.id === accountId);
        return login.start(id, isKnown ? accountId : accountNamed(accountId), origin !== 'cli');
      },
      announce: ({ channel }) => ({ title: t('A login was started from the command line'), body: channel }),
    }),
    answerLogin: command({
      args: z.strictObject({ number: z.string().max(100) }),
      callers: 'anyone',
      run: ({ number }) => login.answer(number),
    }),
    cancelLogin: command({
      args: z.strictObject({ id: z.number() }),
      callers: 'anyone',
      run({ id }): void {
        if (login.state.get()?.id === id) login.cancel();
      },
    }),
    addBot: desktopCommand({
      local: true,
      args: z.strictObject({ channel: slug, accountId: fieldArg.optional(), token: secretArg }),
      writes: editingConfig,
      run: (bot, _origin, turn) => addBot(deps, health, turn, bot),
    }),
    setBotToken: desktopCommand({
      local: true,
      args: z.strictObject({ channel: slug, accountId: nameArg, token: secretArg }),
      writes: editingConfig,
      run: (bot, _origin, turn) => setBotToken(deps, turn, bot),
    }),
    inspectPlugin: desktopCommand({
      args: z.strictObject({ channel: slug }),
      run: ({ channel }) => plugins.inspect(channel),
    }),
    installPlugin: desktopCommand({
      local: true,
      args: z.strictObject({ channel: slug, spec: nameArg }),
      writes: installingPlugin,
      run: ({ channel, spec }, _origin, turn) => plugins.install(turn, channel, spec).then(health.refresh),
    }),
    checkPlugins: desktopCommand({
      args: z.strictObject({ afresh: z.boolean().default(false) }),
      run: ({ afresh }) => updates.check(afresh),
    }),
    previewPluginUpdate: desktopCommand({
      local: true,
      args: z.strictObject({ id: nameArg }),
      run: ({ id }) => updates.preview(id),
    }),
    updatePlugin: desktopCommand({
      local: true,
      args: z.strictObject({ id: nameArg, version: nameArg }),
      page: 'channels',
      writes: installingPlugin,
      run: ({ id, version }, _origin, turn) => update(turn, id, version),
    }),
    /** One click is enough for a release that can do nothing new. Any other opens for review. */
    repairPlugin: desktopCommand({
      local: true,
      args: z.strictObject({ id: nameArg }),
      page: 'channels',
      writes: installingPlugin,
      async run({ id }, _origin, turn): Promise<void> {
        const { version, added } = await updates.preview(id);
        if (added.length) desktopOf(host).openWindow({ page: 'channels', focus: pluginKey(id) });
        else await update(turn, id, version);
      },
    }),
    isolateConversations: desktopCommand({
      local: true,
      writes: editingConfig,
      run: (_args, _origin, turn) => editor.set(turn, [[['session', 'dmScope'], SEPARATE_CONVERSATIONS]]),
    }),
    addOpenImAccount: desktopCommand({
      local: true,
      args: z.strictObject({ accountId: fieldArg, wsAddr: fieldArg, apiAddr: fieldArg, token: secretArg }),
      writes: editingConfig,
      run: ({ accountId, token, ...addresses }, _origin, turn) =>
        channels.addOpenIm(turn, {
          ...addresses,
          accountId: accountNamed(accountId) ?? '',
          token: withoutWrapping(token),
        }),
    }),
    setOpenImToken: desktopCommand({
      local: true,
      args: z.strictObject({ accountId: nameArg, token: secretArg }),
      writes: editingConfig,
      run: ({ accountId, token }, _origin, turn) =>
        channels.setOpenImToken(turn, accountId, withoutWrapping(token)),
    }),
    pairPhone: desktopCommand({
      args: z.strictObject({ access: z.enum(['full', 'limited', 'node']) }),
      writes: () => ({ reason: t('A setup code is being created.') }),
      run: ({ access }) => setupCode(gateway.link, access),
    }),
  };
}
