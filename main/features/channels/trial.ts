// Tries an account's new secret: the gateway asks the channel's server about it, and the account has to connect.
import { channelLabel, knownChannel } from '../../../common/channel-catalog.ts';
import { FieldError, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { waitUntil } from '../../../common/tasks.ts';
import { nameOf } from '../../../common/text.ts';
import type { Finding } from '../../../common/wording/secrets.ts';
import { textAt, valueAt, type Tree } from '../../base/json.ts';
import {
  canReadChannels,
  probeAccounts,
  startAccount,
  type AccountReport,
} from '../../openclaw/api/channels.ts';
import { gatewayNow } from '../../openclaw/api/clock.ts';
import {
  DEFAULT_ACCOUNT,
  accountIdOf,
  accountKeys,
  accountSetting,
  entryOf,
  settingOf,
} from '../../openclaw/config/channel-accounts.ts';
import type { Triers } from '../secret-trials.ts';
import { isRefusal } from './account.ts';
import type { ChannelHealth } from './health.ts';
import type { ChannelsDeps } from './index.ts';
import { secretIn, unusableName } from './tokens.ts';

const TRIAL_MS = 60_000;
const PAUSE_MS = 1500;
/** An account that has not been restarted by then will not be. */
const RESTART_MS = 15_000;

/** `waiting` has not shown anything yet; `unknown` never will. */
interface Sign {
  kind: 'connected' | 'accepted' | 'refused' | 'taken' | 'waiting' | 'unknown';
  cause?: string | null;
}

/**
 * What a report shows of a secret that was written at `since`. Anything from an earlier start is of the old one.
 * Both times are by the gateway's clock.
 */
export function signIn(
  report: AccountReport | undefined,
  since: number,
  isStopped = false,
  now = Date.now(),
): Sign {
  if (!report) return { kind: 'waiting', cause: t('The gateway does not list the account.') };
  const { probe, enabled, running, connected, lastError } = report;
  if (enabled === false) return { kind: 'unknown', cause: t('The account is stopped.') };
  const isNew = (report.lastStartAt ?? 0) >= since;
  if (/duplicate .*token/i.test(lastError ?? '') && (isNew || report.configured === false))
    return { kind: 'taken' };
  if (probe?.ok === false && ([401, 404].includes(probe.status ?? 0) || isRefusal(probe.error)))
    return { kind: 'refused', cause: probe.error };
  if (isNew && !connected && isRefusal(lastError)) return { kind: 'refused', cause: lastError };
  if (isNew && running && connected && probe?.ok !== false) return { kind: 'connected' };
  const cause = (isNew && lastError) || probe?.error;
  const willNotTell = isNew ? running && typeof connected !== 'boolean' && !lastError : true;
  if (!isStopped && (!willNotTell || now - since < RESTART_MS)) return { kind: 'waiting', cause };
  return probe?.ok ? { kind: 'accepted' } : { kind: 'unknown', cause };
}

/** A network that is down says nothing about the secret. */
export const whyNotConnected = (name: string, cause: string): string =>
  /fetch failed|\bE(CONN[A-Z]+|NOTFOUND|AI_AGAIN|TIMEDOUT|NETUNREACH|HOSTUNREACH)\b/.test(cause)
    ? t(
        '{name} cannot reach its server, so the token could not be tested. Check the network, and try again.',
        {
          name,
        },
      )
    : t('{name} did not connect with the new token: {cause}.', { name, cause });

/** The accounts that a setting of the channel's own section is for. */
function heirsOf(config: Tree, channel: string, field: string): string[] {
  const ids = new Set([DEFAULT_ACCOUNT, ...accountKeys(config, channel).map(accountIdOf)]);
  return [...ids].filter((id) => {
    const entry = entryOf(config, channel, id);
    return !entry || valueAt(config, [...entry, field]) === undefined;
  });
}

/** A file comes before a token in the same section, so the trial would be of the old token. */
function refuseIfFromFile(config: Tree, section: readonly string[], field: string, channel: string): void {
  const file = knownChannel(channel)?.tokenField === field && textAt(valueAt(config, section), 'tokenFile');
  if (file)
    throw new FieldError(
      'value',
      t('This account reads its token from {file}. Put the new one there, and choose Reconnect.', { file }),
    );
}

export function accountTrier(deps: ChannelsDeps, health: ChannelHealth): Triers['account'] {
  const { config, gateway, redactor } = deps;
  const { link } = gateway;

  return async (path, pasted) => {
    const setting = accountSetting(path);
    if (!setting) return undefined;
    const { channel, field } = setting;
    // OpenClaw would take such an entry for the default account's.
    if (setting.id === '' && valueAt(config.value(), path) === undefined) throw unusableName('path');
    const secret = secretIn(pasted, channel, field);
    refuseIfFromFile(config.value(), path.slice(0, -1), field, channel);
    await health.refresh();
    const before = health.accountsOf(channel) ?? [];
    const wanted = setting.id ? [setting.id] : heirsOf(config.value(), channel, field);
    const listed = before.filter(({ id }) => wanted.includes(id));
    // Of those that share it, one is enough to try it with, and the best is one that works now.
    const account = listed.find(({ state }) => state === 'connected') ?? listed[0];
    const accountId = account?.id ?? wanted[0];
    if (!accountId)
      throw new FieldError(
        'path',
        t(
          'Every account has its own value for this setting, so none would use this one. Set {path} instead.',
          {
            path: settingOf(config.value(), channel, DEFAULT_ACCOUNT, field).join('.'),
          },
        ),
      );
    const wasConnected = account?.state === 'connected';
    const isStopped = health.isStopped({ channel, accountId });
    const label = channelLabel(channel);
    const name = accountId === DEFAULT_ACCOUNT ? label : `${label} (${nameOf(accountId)})`;
    // A logout marks it as stopped by hand, which only a start undoes. With no login, the start does nothing else.
    if (account?.state === 'unlinked') await startAccount(link, { channel, accountId }).catch(() => {});
    const since = gatewayNow(link);
    let isTried = false;

    async function watch(): Promise<Sign> {
      let sign: Sign = { kind: 'unknown' };
      async function isShown(): Promise<boolean> {
        sign = await probeAccounts(link, channel).then(
          (reports) =>
            signIn(
              reports.find((found) => found.accountId === accountId),
              since,
              isStopped,
              gatewayNow(link),
            ),
          (error): Sign => {
            const hasNoPlugin =
              /unknown channel/.test(messageOf(error)) && gatewayNow(link) - since > RESTART_MS;
            return { kind: hasNoPlugin ? 'unknown' : 'waiting', cause: messageOf(error) };
          },
        );
        return sign.kind !== 'waiting';
      }
      const isOff = valueAt(config.value(), ['channels', channel, 'enabled']) === false;
      if (isOff) return { kind: 'unknown', cause: t('The account is stopped.') };
      if (canReadChannels(link)) await waitUntil(isShown, TRIAL_MS, PAUSE_MS);
      return sign;
    }

    async function run(): Promise<Finding> {
      isTried = true;
      const sign = await watch();
      const cause = redactor
        .safeLine(sign.cause ?? t('The gateway gives no reason.'), 300)
        .replace(/\.$/, '');
      if (sign.kind === 'connected')
        return { words: t('{name} has connected with the new token.', { name }), isSure: true };
      // The gateway's test is of the bot's token, and may not use the account's other secrets.
      if (sign.kind === 'accepted' && knownChannel(channel)?.tokenField === field)
        return {
          words: t('{label} accepts the token, but Clawtray has not yet seen the account connect with it.', {
            label,
          }),
          isSure: isStopped,
        };
      if (sign.kind === 'accepted')
        return {
          words: t('{name} passed the gateway’s test, but Clawtray has not seen it reconnect.', { name }),
          isSure: false,
        };
      if (sign.kind === 'taken')
        throw new FieldError(
          'value',
          t('Another account already uses this token. Each account needs its own bot.'),
        );
      if (sign.kind === 'refused')
        throw new FieldError(
          'value',
          t('{label} rejects the token ({cause}). Check that it is current, and that you copied all of it.', {
            label,
            cause,
          }),
        );
      if (sign.kind === 'waiting' && wasConnected)
        throw new FieldError('value', whyNotConnected(name, cause));
      return {
        words: t('The token is not confirmed, because {name} has not connected with it. {cause}.', {
          name,
          cause,
        }),
        isSure: false,
      };
    }

    const isBack = (): boolean =>
      health.accountsOf(channel)?.find(({ id }) => id === accountId)?.state === 'connected';

    async function ended(finding: Finding | undefined): Promise<string | undefined> {
      const waits = !finding && isTried && wasConnected;
      const hasRecovered = await waitUntil(
        () => health.refresh().then(isBack),
        waits ? TRIAL_MS : 0,
        PAUSE_MS,
      );
      release();
      if (!waits) return undefined;
      return hasRecovered
        ? t('{name} is connected as before.', { name })
        : t('{name} has not connected again. See the Channels page.', { name });
    }

    const release = health.hush(channel);
    return { secret, run, ended };
  };
}
