// `clawtray setup`, `autostart` and `diagnostics`.
import { t } from '../../common/i18n.ts';
import { misuse, print, say, withProgress, type CliCommand } from './command.ts';
import { confirm } from './prompt.ts';

export const systemCommands: Record<string, CliCommand> = {
  setup: {
    usage: 'setup [--yes]',
    about: () =>
      t('Install a private OpenClaw and Node, and create a loopback config, where they are missing'),
    flags: { yes: 'boolean' },
    async run({ call, flags }) {
      await call('checkSetup', {});
      const { openclaw, drift } = await call('snapshot', {});
      const gap = openclaw && 'missing' in openclaw ? openclaw.problem : undefined;
      const noConfig = drift.state === 'missing' && !drift.count;
      if (!gap && !noConfig) return print(t('Nothing is missing.'));
      if (gap) print(gap, `→ ${t('Install a private copy')}`);
      if (noConfig) print(`→ ${t('Create a config')}`);
      await confirm(flags.yes === true);
      if (gap)
        await withProgress(call, call('installOpenClaw', {}), ({ installing }) =>
          installing?.replace(/[:：] ?\d.*/, '…'),
        );
      if (noConfig) await call('createConfig', {});
      print(t('Ready'));
    },
  },
  autostart: {
    usage: 'autostart on|off|status',
    about: () => t('Start Clawtray at login, hidden'),
    words: [1, 1],
    async run({ call, words: [verb] }) {
      if (!['on', 'off', 'status'].includes(verb!)) throw misuse(this.usage);
      const status = await call('autostart', { on: verb === 'status' ? undefined : verb === 'on' });
      print(status === 'on' ? 'on' : 'off');
      if (status === 'disabled') say(t('It is turned off in your desktop’s own settings.'));
    },
  },
  diagnostics: {
    usage: 'diagnostics',
    about: () => t('Write a redacted report, and print where it is'),
    async run({ call }) {
      print(await call('diagnostics', {}));
      say(t('Read it before you share it.'));
    },
  },
};
