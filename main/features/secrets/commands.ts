import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { command, nameArg, noArgs, pathsArg, secretArg, type Announcement } from '../../base/commands.ts';
import { editingConfig } from '../../runtime/lock.ts';
import { announcePaths, desktopCommand } from '../declare.ts';
import { movingSecrets } from './move.ts';
import type { Secrets } from './secrets.ts';

export type SecretsCommands = ReturnType<typeof secretsCommands>;

const announceSet = (path: string): Announcement =>
  announcePaths(t('A secret was set from the command line'), [path]);

const movesSecrets = { callers: 'deciders', page: 'secrets', writes: movingSecrets } as const;

export function secretsCommands(secrets: Secrets) {
  return {
    listSecrets: command({ args: noArgs, callers: 'anyone', run: secrets.list }),
    migrateSecrets: command({
      args: z.strictObject({ paths: pathsArg }),
      ...movesSecrets,
      run: ({ paths }, _origin, turn) => secrets.migrate(turn, paths),
      announce: (_args, { moved }) =>
        moved.length > 0 && announcePaths(t('Secrets were moved from the command line'), moved),
    }),
    restoreSecrets: command({
      args: z.strictObject({ paths: pathsArg }),
      ...movesSecrets,
      run: ({ paths }, _origin, turn) => secrets.restore(turn, paths),
      announce: (_args, restored) =>
        restored.length > 0 &&
        announcePaths(t('Secrets were put back in plain text from the command line'), restored),
    }),
    setSecret: command({
      args: z.strictObject({ path: nameArg, value: secretArg }),
      ...movesSecrets,
      run: ({ path, value }, _origin, turn) => secrets.set(turn, path, value),
      announce: ({ path }) => announceSet(path),
    }),
    reloadSecrets: command({
      args: noArgs,
      callers: 'anyone',
      writes: movingSecrets,
      run: (_args, _origin, turn) => secrets.reload(turn),
    }),
    moveResolver: desktopCommand({
      writes: editingConfig,
      run: (_args, _origin, turn) => secrets.moveResolver(turn),
    }),
    rotateToken: command({
      local: true,
      args: noArgs,
      ...movesSecrets,
      run: (_args, _origin, turn) => secrets.rotate(turn),
      announce: () => announceSet('gateway.auth.token'),
    }),
  };
}
