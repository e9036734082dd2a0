import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { command, nameArg, noArgs } from '../../base/commands.ts';
import type { Given } from '../given.ts';
import type { Gloves } from './gloves.ts';

export type GlovesCommands = ReturnType<typeof glovesCommands>;

export function glovesCommands({ services, alerts }: Given, gloves: Gloves) {
  return {
    protectGloves: command({
      args: noArgs,
      callers: 'desktop',
      async run(): Promise<void> {
        await gloves.protect();
        const gateway = services.get('gateway');
        if (gateway.status.get().owner === 'tray') return gateway.restart();
        const body = t(
          'A gateway that Clawtray did not start does not get the token, and cannot use the daemon until Clawtray starts it.',
        );
        alerts.raise(t('gloves now needs its token'), body, 'status');
      },
    }),
    lockVault: command({
      args: z.strictObject({ name: nameArg }),
      callers: 'desktop',
      run: ({ name }) => gloves.lockVault(name),
    }),
  };
}
