import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { clip } from '../../../common/text.ts';
import type { TurnRequest } from '../../../common/turn.ts';
import { command, nameArg, noArgs } from '../../base/commands.ts';
import { desktopCommand } from '../declare.ts';
import type { Access, Revoked } from './access.ts';
import type { AccessDeps } from './index.ts';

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
    problems: [...new Set(access.state.get().gaps.map(({ message }) => message))].filter(Boolean),
  });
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
      run: ({ grants }) => access.keep(grants).map(({ title }) => title),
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
      async run({ id }, origin, turn): Promise<Revoked> {
        const { title, notes } = await access.revoke(turn, id, origin);
        if (notes.length && origin !== 'cli')
          alerts.raise(t('{title} may still have access', { title }), notes.join('\n'), 'access', true);
        return { title, notes };
      },
      announce: (_args, { title }) => ({ title: t('Revoked from the command line'), body: title }),
    }),
    makeOwner: desktopCommand({
      local: true,
      args: z.strictObject({ id: nameArg }),
      writes: () => changingAccess(true),
      run: ({ id }, origin, turn) => access.makeOwner(turn, id, origin),
    }),
    askFirst: command({
      args: z.strictObject({ undo: z.boolean().optional() }),
      callers: 'deciders',
      page: 'access',
      writes: () => changingAccess(),
      run: ({ undo }, origin) => (undo ? access.undoAskFirst(origin) : access.askFirst()),
      announce: ({ undo }) => ({
        title: t('The command policy was changed from the command line'),
        body: undo ? t('“Ask me first” was undone.') : t('You are asked first'),
      }),
    }),
  };
}
