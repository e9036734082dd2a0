// `clawtray service` and `pair`.
import { t } from '../../common/i18n.ts';
import { misuse, print, type CliCommand } from './command.ts';

export const gatewayCliCommands: Record<string, CliCommand> = {
  service: {
    usage: 'service install|remove',
    about: () => t('Hand the gateway to systemd, launchd or Task Scheduler, or take it back'),
    words: [1, 1],
    async run({ call, words: [verb] }) {
      if (verb !== 'install' && verb !== 'remove') throw misuse(this.usage);
      await call('gatewayService', { verb });
      print(
        verb === 'install'
          ? t('The system’s service manager now runs the gateway.')
          : t('The gateway’s service is removed.'),
      );
    },
  },
  pair: {
    usage: 'pair',
    about: () => t('Ask a gateway that withholds scopes to pair Clawtray as a device'),
    async run({ call }) {
      print(
        (await call('pairWithGateway', {})) === 'paired'
          ? t('Clawtray is paired.')
          : t('Waiting to be paired. On the gateway’s computer, approve “Clawtray” (openclaw devices list).'),
      );
    },
  },
};
