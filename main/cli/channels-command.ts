// `clawtray channels`: each chat account, and how it is.
import { t } from '../../common/i18n.ts';
import { visible } from '../../common/text.ts';
import { isoTime, localTime } from '../../common/time.ts';
import { accountKey, accountStateLabel } from '../../common/wording/channels.ts';
import type { Account, Channel } from '../features/channels/health.ts';
import { json, type CliCommand } from './command.ts';
import { indented, printList } from './output.ts';

const accountAsJson = ({ id, name, state, reason, since, fix }: Account): object => ({
  id,
  name,
  state,
  reason: reason ?? null,
  since: isoTime(since),
  fix: fix ?? null,
});

const asJson = ({ id, label, pairing, accounts }: Channel): object => ({
  id,
  label,
  pairing,
  accounts: accounts.map(accountAsJson),
});

function asLines({ id: channel, label, accounts }: Channel): string[] {
  if (!accounts.length) return [`${visible(channel)}  ${label}: ${t('There are no accounts yet.')}`];
  return accounts.flatMap((account) => {
    const { id, name, since, reason } = account;
    const title = name === id ? label : `${label} (${name})`;
    const stands = `${accountStateLabel(account)} (${localTime(since)})`;
    return [
      `${visible(accountKey(channel, account))}  ${title}: ${stands}`,
      ...indented(reason ? [reason] : []),
    ];
  });
}

export const channelsCommand: CliCommand = {
  about: () => t('List the chat accounts, and whether each is connected'),
  details: () => [t('Exits with 1 if part of the list cannot be read.')],
  examples: ['channels'],
  flags: { json },
  async run({ call, flags }) {
    const { channels, problem, unprobed } = await call('readChannels', {});
    const format = { asJson, asLines, whenEmpty: t('No chat accounts yet') };
    // After a failure the list is the last one that could be read, which may no longer be true.
    return problem ? printList([], [problem], format, flags) : printList(channels, unprobed, format, flags);
  },
};
