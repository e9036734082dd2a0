import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import {
  command,
  nameArg,
  noArgs,
  pathsArg,
  pathsInWords,
  secretArg,
  type Announcement,
} from '../../base/commands.ts';
import type { Secrets } from './secrets.ts';

export type SecretsCommands = ReturnType<typeof secretsCommands>;

const announceSet = (path: string): Announcement => ({
  title: t('A secret was set from the command line'),
  body: pathsInWords([path]),
});

export function secretsCommands(secrets: Secrets) {
  return {
    listSecrets: command({ args: noArgs, callers: 'anyone', run: secrets.list }),
    migrateSecrets: command({
      args: z.strictObject({ paths: pathsArg }),
      callers: 'deciders',
      page: 'secrets',
      run: ({ paths }) => secrets.migrate(paths),
      announce: (_args, { moved }) =>
        moved.length > 0 && {
          title: t('Secrets were moved from the command line'),
          body: pathsInWords(moved),
        },
    }),
    restoreSecrets: command({
      args: z.strictObject({ paths: pathsArg }),
      callers: 'deciders',
      page: 'secrets',
      run: ({ paths }) => secrets.restore(paths),
      announce: (_args, restored) =>
        restored.length > 0 && {
          title: t('Secrets were put back in plain text from the command line'),
          body: pathsInWords(restored),
        },
    }),
    setSecret: command({
      args: z.strictObject({ path: nameArg, value: secretArg.min(1) }),
      callers: 'deciders',
      page: 'secrets',
      run: ({ path, value }) => secrets.set(path, value),
      announce: ({ path }) => announceSet(path),
    }),
    reloadSecrets: command({ args: noArgs, callers: 'anyone', run: secrets.reload }),
    rotateToken: command({
      local: true,
      args: noArgs,
      callers: 'deciders',
      page: 'secrets',
      run: secrets.rotate,
      announce: () => announceSet('gateway.auth.token'),
    }),
  };
}
