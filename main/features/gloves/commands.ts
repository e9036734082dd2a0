import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { nameArg, secretArg } from '../../base/commands.ts';
import { stoppingGateway } from '../../runtime/lock.ts';
import { desktopCommand } from '../declare.ts';
import type { Gloves } from './gloves.ts';
import type { GlovesDeps } from './index.ts';
import { addSecret, lockVault, revokeSecret } from './secrets.ts';

export type GlovesCommands = ReturnType<typeof glovesCommands>;

/** Ten years. gloves crashes on a date that is too far off. */
const MOST_DAYS = 3650;

export function glovesCommands({ services, alerts, redactor, refuseRestart }: GlovesDeps, gloves: Gloves) {
  return {
    protectGloves: desktopCommand({
      writes: stoppingGateway,
      async run(): Promise<void> {
        const gateway = services.get('gateway');
        if (gateway.status.get().owner === 'tray') await refuseRestart();
        await gloves.protect();
        const { owner } = gateway.status.get();
        if (owner === 'tray') return gateway.restart();
        const body = owner
          ? t(
              'Only a gateway that Clawtray starts gets the token. Any other gateway cannot use gloves’ daemon.',
            )
          : '';
        alerts.raise(t('gloves now requires a token'), body, 'status');
      },
    }),
    lockVault: desktopCommand({
      args: z.strictObject({ name: nameArg }),
      run: ({ name }) => gloves.withCli((cli) => lockVault(cli, name)),
    }),
    addGlovesSecret: desktopCommand({
      args: z.strictObject({
        name: z.string().max(300),
        value: secretArg,
        days: z.union([z.number().int().min(1).max(MOST_DAYS), z.literal('never')]).optional(),
      }),
      run(secret): Promise<void> {
        redactor.remember(secret.value);
        return gloves.withCli((cli) => addSecret(cli, secret));
      },
    }),
    revokeGlovesSecret: desktopCommand({
      args: z.strictObject({ name: nameArg, creator: nameArg }),
      run: ({ name, creator }) => gloves.withCli((cli) => revokeSecret(cli, name, creator)),
    }),
  };
}
