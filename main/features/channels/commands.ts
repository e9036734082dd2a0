import { z } from 'zod';
import { channelId, knownChannel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { outcomeWords, pluginKey } from '../../../common/wording/channels.ts';
import { command, nameArg, noArgs, secretArg } from '../../base/commands.ts';
import { desktopOf } from '../../base/host.ts';
import { valueAt } from '../../base/json.ts';
import type { Given } from '../given.ts';
import type { Channels } from './channels.ts';
import { setupCode } from './phone.ts';

export type ChannelsCommands = ReturnType<typeof channelsCommands>;

/** A channel or an account. It becomes an argument and a config key. */
const slug = z.string().regex(/^[A-Za-z0-9][\w@.-]{0,99}$/, 'use letters, digits, - and _');
/** What is wrong with it is said in words, by whoever uses it. */
const fieldArg = z.string().max(2000);

export function channelsCommands(
  { host, config, gateway }: Given,
  channels: Channels,
  setSecret: (path: string, value: string) => Promise<unknown>,
) {
  const { health, login, plugins, updates } = channels;

  async function update(id: string, version: string): Promise<void> {
    const outcome = await updates.update(id, version);
    if (outcome.ending !== 'updated') throw new Error(outcomeWords(outcome));
  }

  return {
    readChannels: command({
      args: noArgs,
      callers: 'anyone',
      run: () => health.refresh().then(health.state.get),
    }),
    channel: command({
      args: z.strictObject({
        verb: z.enum(['start', 'stop', 'logout']),
        channel: nameArg,
        accountId: nameArg,
      }),
      callers: 'desktop',
      run: ({ verb, channel, accountId }) => channels.control(verb, channel, accountId),
    }),
    /** Resolves to the id of the login. */
    login: command({
      args: z.strictObject({ channel: slug, accountId: slug.optional() }),
      callers: 'deciders',
      page: 'channels',
      run({ channel, accountId }, origin): Promise<number> {
        if (origin === 'notification') desktopOf(host).openWindow({ page: 'channels' });
        return login.start(channelId(channel), accountId, origin !== 'cli');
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
    addBot: command({
      local: true,
      args: z.strictObject({ channel: slug, accountId: slug.optional(), token: secretArg.min(1) }),
      callers: 'desktop',
      async run({ channel, accountId, token }): Promise<void> {
        const field = knownChannel(channel)?.tokenField;
        if (!field) throw new Error(t('This channel is not linked with a bot token.'));
        const path = ['channels', channel, ...(accountId ? ['accounts', accountId] : []), field];
        if (valueAt(config.value(), path))
          throw new Error(
            t('That account exists already. Give another name, or replace its token under Secrets.'),
          );
        await setSecret(path.join('.'), token);
      },
    }),
    inspectPlugin: command({
      args: z.strictObject({ channel: slug }),
      callers: 'desktop',
      run: ({ channel }) => plugins.inspect(channel),
    }),
    installPlugin: command({
      local: true,
      args: z.strictObject({ channel: slug, spec: nameArg }),
      callers: 'desktop',
      run: ({ channel, spec }) => plugins.install(channel, spec).then(health.refresh),
    }),
    checkPlugins: command({
      args: z.strictObject({ afresh: z.boolean().default(false) }),
      callers: 'desktop',
      run: ({ afresh }) => updates.check(afresh),
    }),
    previewPluginUpdate: command({
      local: true,
      args: z.strictObject({ id: nameArg }),
      callers: 'desktop',
      run: ({ id }) => updates.preview(id),
    }),
    updatePlugin: command({
      local: true,
      args: z.strictObject({ id: nameArg, version: nameArg }),
      callers: 'desktop',
      page: 'channels',
      run: ({ id, version }) => update(id, version),
    }),
    /** One click is enough for a release that can do nothing new. Any other opens for review. */
    repairPlugin: command({
      local: true,
      args: z.strictObject({ id: nameArg }),
      callers: 'desktop',
      page: 'channels',
      async run({ id }): Promise<void> {
        const { version, added } = await updates.preview(id);
        if (added.length) desktopOf(host).openWindow({ page: 'channels', focus: pluginKey(id) });
        else await update(id, version);
      },
    }),
    isolateConversations: command({
      local: true,
      args: noArgs,
      callers: 'desktop',
      run: channels.isolateConversations,
    }),
    addOpenImAccount: command({
      local: true,
      args: z.strictObject({ accountId: fieldArg, wsAddr: fieldArg, apiAddr: fieldArg, token: secretArg }),
      callers: 'desktop',
      run: (account) => channels.addOpenIm(account),
    }),
    setOpenImToken: command({
      local: true,
      args: z.strictObject({ accountId: nameArg, token: secretArg }),
      callers: 'desktop',
      run: ({ accountId, token }) => channels.setOpenImToken(accountId, token),
    }),
    pairPhone: command({
      args: z.strictObject({ access: z.enum(['full', 'limited', 'node']) }),
      callers: 'desktop',
      run: ({ access }) => setupCode(gateway.link, access),
    }),
  };
}
