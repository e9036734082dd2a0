import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import type { AutostartStatus } from '../../../native/autostart/types.ts';
import { command, noArgs, type Announcement } from '../../base/commands.ts';
import { sendToDefaultAgent } from '../../openclaw/api/sessions.ts';
import { editingConfig } from '../../runtime/lock.ts';
import { desktopCommand } from '../declare.ts';
import { linkCommand } from './command-link.ts';
import { latestReply } from './first-reply.ts';
import { guideSchema, type Guide } from './guide.ts';
import type { SetupDeps } from './index.ts';
import { refuseIfPassing } from './lasting-place.ts';
import { settingsCommands } from './settings-commands.ts';
import { createConfig } from './setup.ts';

export type SetupCommands = ReturnType<typeof setupCommands>;

const announceStep = (step: string): Announcement => ({
  title: t('Setup was run from the command line'),
  body: step,
});

export function setupCommands(deps: SetupDeps, guide: Guide, install: () => Promise<void>) {
  const { host, alerts, keychain, openclaw, services, gateway } = deps;
  const retryGateway = (): Promise<void> => services.get('gateway').recheck(true);
  return {
    ...settingsCommands(deps),
    checkSetup: command({
      args: noArgs,
      callers: 'anyone',
      async run(): Promise<void> {
        await Promise.allSettled([openclaw.find(true), keychain.get('own', [])]);
      },
    }),
    installOpenClaw: command({
      args: noArgs,
      callers: 'deciders',
      page: 'setup',
      writes: () => ({ reason: t('OpenClaw is being installed.'), parts: ['install'], refuses: true }),
      run: () => install().then(retryGateway),
      announce: () => announceStep(t('Install a private copy')),
    }),
    createConfig: command({
      args: noArgs,
      callers: 'deciders',
      page: 'setup',
      writes: editingConfig,
      run: (_args, _origin, turn) => createConfig(deps, turn),
      announce: () => announceStep(t('Create a config')),
    }),
    updateGuide: desktopCommand({
      args: guideSchema.partial().strict(),
      run: guide.updateEventually,
    }),
    latestReply: desktopCommand({ run: () => latestReply(deps) }),
    /** For someone who has linked no chat. It is an ordinary message in their own conversation. */
    sayHello: desktopCommand({ run: () => sendToDefaultAgent(gateway.link, t('Hello')) }),
    testNotification: desktopCommand({
      run() {
        const { support, problem } = host.notifier.state.get();
        const body = t('Requests will show up like this, with buttons to answer them.');
        alerts.raise(t('Notifications work'), body, 'setup', true);
        if (support === 'none') throw new Error(problem ?? t('Notifications cannot be shown'));
      },
    }),
    /** Turns it on or off, or without `on` only asks. */
    autostart: command({
      args: z.strictObject({ on: z.boolean().optional() }),
      callers: 'anyone',
      run({ on }): AutostartStatus {
        if (on !== undefined) {
          if (!host.autostart)
            throw new Error(t('On this system only the installed Clawtray app can start at login.'));
          if (on) refuseIfPassing();
          host.autostart.set(on);
        }
        return host.autostart?.status() ?? 'unsupported';
      },
    }),
    linkCommand: desktopCommand({ run: () => linkCommand(host.env, host.bundles) }),
  };
}
