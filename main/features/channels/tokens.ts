// Bots' tokens and other accounts' secrets: what cannot be one, and where each goes.
import { knownChannel } from '../../../common/channel-catalog.ts';
import { FieldError } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { withoutWrapping } from '../../../common/pasted-key.ts';
import type { Turn } from '../../../common/turn.ts';
import type { Finding } from '../../../common/wording/secrets.ts';
import { valueAt } from '../../base/json.ts';
import { untilReread } from '../../openclaw/config/reread.ts';
import {
  DEFAULT_ACCOUNT,
  accountIdOf,
  accountsPath,
  entryOf,
  hasLogin,
  settingOf,
} from '../../openclaw/config/channel-accounts.ts';
import type { ChannelHealth } from './health.ts';
import type { ChannelsDeps } from './index.ts';

function whereToFind(channel: string): string {
  if (channel === 'telegram') return t('A token from BotFather looks like 123456789:AAE… Copy all of it.');
  if (channel === 'discord')
    return t('The token is under Bot in Discord’s Developer Portal, and contains two dots.');
  return t('Copy it again.');
}

/** Other secrets than tokens, such as a password or a service account, may hold anything. */
export function secretIn(pasted: string, channel: string, field: string): string {
  if (!/token$/i.test(field)) return pasted;
  const known = knownChannel(channel);
  // Telegram's addresses have “bot” before it.
  const token = withoutWrapping(pasted).replace(/^bot(?=\d+:)/, '');
  const shape = (known?.tokenField === field && known.tokenShape) || /^(?!@)[\x21-\x7e]+$/;
  if (shape.test(token)) return token;
  const fault = token.startsWith('@')
    ? t('That is the bot’s name, not its token.')
    : t('That is not a token.');
  throw new FieldError('value', `${fault} ${whereToFind(known?.tokenField === field ? channel : '')}`);
}

export const unusableName = (field: string): FieldError =>
  new FieldError(field, t('Use up to 64 letters from a to z, digits, - and _, such as “work”.'));

/** The id that OpenClaw will know it by. With no name, nothing. */
export function accountNamed(name: string | undefined): string | undefined {
  if (!name?.trim()) return undefined;
  const id = /^[\w @.-]{1,64}$/.test(name.trim()) && accountIdOf(name);
  if (id) return id;
  throw unusableName('account');
}

export interface BotToken {
  channel: string;
  accountId?: string;
  token: string;
}

export async function setBotToken(
  { config, alerts, setSecret }: ChannelsDeps,
  turn: Turn,
  { channel, accountId = DEFAULT_ACCOUNT, token }: BotToken,
): Promise<Finding | undefined> {
  const field = knownChannel(channel)?.tokenField;
  if (!field) throw new Error(t('This channel is not linked with a bot token.'));
  const path = settingOf(config.value(), channel, accountId, field);
  try {
    const { finding } = await setSecret(turn, path.join('.'), token);
    // Its dialog closes, and the account's row tells only of one that has connected.
    if (finding && !finding.isSure) alerts.raise(t('The token is saved.'), finding.words, 'channels', true);
    return finding;
  } catch (error) {
    throw error instanceof FieldError ? new FieldError('token', error.message) : error;
  }
}

export async function addBot(
  deps: ChannelsDeps,
  health: ChannelHealth,
  turn: Turn,
  bot: BotToken,
): Promise<Finding | undefined> {
  const accountId = accountNamed(bot.accountId) ?? DEFAULT_ACCOUNT;
  await health.refresh();
  // Its token may be in the environment, which only the gateway sees.
  const isInUse = health
    .accountsOf(bot.channel)
    ?.some(({ id, state }) => id === accountId && state === 'connected');
  if (isInUse || hasLogin(deps.config.value(), bot.channel, accountId))
    throw new FieldError(
      'account',
      t(
        'An account named “{name}” already exists. Choose another name, or replace the token of that account.',
        {
          name: accountId,
        },
      ),
    );
  health.forgetStop({ channel: bot.channel, accountId });
  return setBotToken(deps, turn, { ...bot, accountId });
}

/** OpenClaw runs an entry named `WORK` as `work`, and then finds no such entry to log out of. */
export async function respell(
  deps: ChannelsDeps,
  turn: Turn,
  channel: string,
  accountId: string,
): Promise<void> {
  const { config, editor } = deps;
  const entry = entryOf(config.value(), channel, accountId);
  if (!entry || entry.at(-1) === accountId) return;
  await untilReread(deps, () =>
    editor.set(turn, [
      [[...accountsPath(channel), accountId], valueAt(config.value(), entry)],
      [entry, undefined],
    ]),
  );
}
