import { z } from 'zod';
import type { Origin } from '../../../common/commands.ts';
import { t } from '../../../common/i18n.ts';
import { clip } from '../../../common/text.ts';
import type { Turn, TurnRequest } from '../../../common/turn.ts';
import { once } from '../../base/alerts.ts';
import { command, nameArg, noArgs } from '../../base/commands.ts';
import { desktopCommand } from '../declare.ts';
import type { Access } from './access.ts';
import type { AccessDeps } from './index.ts';
import type { Revoked } from './revoke.ts';

export type AccessCommands = ReturnType<typeof accessCommands>;

const seen = z.strictObject({ id: nameArg, mark: nameArg.optional() });

const changingAccess = (inConfig = false): TurnRequest => ({
  reason: t('Access is being changed.'),
  parts: inConfig ? ['access', 'config'] : ['access'],
});

export function accessCommands({ alerts }: AccessDeps, access: Access) {
  const listing = () => ({
    rows: access.rows(),
    removals: access.removals(),
    unanswered: access.state.get().unanswered,
    problems: [...new Set(access.state.get().gaps.map(({ message }) => message))].filter(Boolean),
  });
  const grantedBy = (request: string): string[] =>
    access.rows().flatMap((row) => (row.request === request && row.revocable ? row.id : []));
  const onceApplied = once(access.isUnapplied, (isUnapplied) => !isUnapplied);
  const tellIfUnapplied = (note: string | void): void =>
    void (
      note &&
      alerts.raise(t('The change is saved, but has not taken effect yet'), note, 'access', true, onceApplied)
    );

  async function revoke(turn: Turn, ids: string[], origin: Origin): Promise<Revoked> {
    const isOfConfig = ids.some(access.isInConfig);
    const revoked = await access.revoke(turn, ids, origin);
    const { title, notes, remaining } = revoked;
    if (!notes.length || origin === 'cli') return revoked;
    const haveGone = once(access.state, () => remaining.length > 0 && !remaining.some(access.has));
    const until = isOfConfig && !remaining.length ? onceApplied : haveGone;
    alerts.raise(t('{title} may still have access', { title }), notes.join('\n'), 'access', true, until);
    return revoked;
  }

  return {
    /** As last read. */
    listAccess: desktopCommand({ run: listing }),
    readAccess: command({ args: noArgs, callers: 'anyone', run: () => access.refresh().then(listing) }),
    /** The grants that each request's approval made, and that can still be revoked. */
    revocableApprovals: desktopCommand({
      run: () =>
        access
          .rows()
          .flatMap(({ id, request, revocable, warning }) =>
            request && revocable ? { id, request, warning } : [],
          ),
    }),
    /** With no grants, every new one. */
    keepAccess: command({
      args: z.strictObject({ grants: z.array(seen).max(20_000).optional() }),
      callers: 'deciders',
      page: 'access',
      run: ({ grants }) => access.keep(grants),
      announce: (_args, titles) =>
        titles.length > 0 && {
          title: t('New access was kept from the command line'),
          body: clip(titles.join(', '), 200),
        },
    }),
    revokeAccess: command({
      args: z.strictObject({ id: nameArg }),
      callers: 'deciders',
      page: 'access',
      writes: ({ id }) => changingAccess(access.isInConfig(id)),
      run: ({ id }, origin, turn) => revoke(turn, [id], origin),
      announce: (_args, { title }) => ({ title: t('Revoked from the command line'), body: title }),
    }),
    /** All that it granted: a sender who is also the owner, or each program of a command. */
    revokeApproval: desktopCommand({
      args: z.strictObject({ request: nameArg }),
      writes: ({ request }) => changingAccess(grantedBy(request).some(access.isInConfig)),
      async run({ request }, origin, turn): Promise<void> {
        const ids = grantedBy(request);
        if (!ids.length) throw new Error(t('None of the access that it gave remains.'));
        await revoke(turn, ids, origin);
      },
    }),
    makeOwner: desktopCommand({
      local: true,
      args: z.strictObject({ id: nameArg }),
      writes: () => changingAccess(true),
      run: async ({ id }, origin, turn) => tellIfUnapplied(await access.makeOwner(turn, id, origin)),
    }),
    turnOnChatApprovals: desktopCommand({
      local: true,
      args: z.strictObject({ channel: nameArg, accountId: nameArg.optional() }),
      page: 'access',
      writes: () => changingAccess(true),
      run: async ({ channel, accountId }, _origin, turn) =>
        tellIfUnapplied(await access.owners.turnOnApprovals(turn, channel, accountId)),
    }),
    askFirst: command({
      args: z.strictObject({ undo: z.boolean().optional() }),
      callers: 'deciders',
      page: 'access',
      writes: () => changingAccess(),
      run: ({ undo }, origin) => (undo ? access.undoAskFirst(origin) : access.askFirst(origin)),
      announce: ({ undo }) => ({
        title: t('The command policy was changed from the command line'),
        body: undo ? t('“Ask me first” was undone.') : t('You are asked before commands run'),
      }),
    }),
  };
}
