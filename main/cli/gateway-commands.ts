// `clawtray service` and `pair`.
import { t } from '../../common/i18n.ts';
import type { Commands } from './command.ts';
import { print } from './output.ts';
import { showProgress } from './progress.ts';

export const gatewayCliCommands: Commands = {
  service: {
    about: () => t('Run the gateway as a system service, or stop doing so'),
    details: () => [
      t('As a service, the gateway runs without Clawtray, under systemd, launchd or Task Scheduler.'),
    ],
    examples: ['service install'],
    subcommands: {
      install: {
        about: () => t('Install the service, and restart the gateway under it'),
        examples: ['service install'],
        async run({ call }) {
          showProgress(t('Installing the gateway’s service…'));
          await call('gatewayService', { verb: 'install' });
          print(t('The system’s service manager now runs the gateway.'));
        },
      },
      remove: {
        about: () => t('Remove the service, and restart the gateway under Clawtray'),
        examples: ['service remove'],
        async run({ call }) {
          showProgress(t('Removing the gateway’s service…'));
          await call('gatewayService', { verb: 'remove' });
          print(t('The gateway’s service was removed.'));
        },
      },
    },
  },
  pair: {
    about: () => t('Ask the gateway to pair Clawtray as a device'),
    details: () => [t('Use this when the gateway accepts the connection but gives Clawtray no permissions.')],
    examples: ['pair'],
    async run({ call }) {
      print(
        (await call('pairWithGateway', {})) === 'paired'
          ? t('Clawtray is paired with the gateway.')
          : t(
              'Clawtray has asked to be paired. On the gateway’s computer, find the request with “openclaw devices list” and approve it.',
            ),
      );
    },
  },
};
