// `clawtray setup`, `autostart` and `diagnostics`.
import { t } from '../../common/i18n.ts';
import { yes, type CliCommand } from './command.ts';
import { print, say } from './output.ts';
import { showProgress, withStages } from './progress.ts';
import { confirm } from './prompt.ts';

export const setupCommand: CliCommand = {
  about: () => t('Install OpenClaw and create its config, if they are missing'),
  details: () => [
    t('OpenClaw, and Node if needed, go into Clawtray’s own data folder.'),
    t('The new config accepts connections from this computer only.'),
  ],
  examples: ['setup', 'setup --yes'],
  flags: { yes },
  async run({ call, flags }) {
    await call('checkSetup', {});
    const { openclaw, drift } = await call('snapshot', {});
    const gap = openclaw && 'missing' in openclaw ? openclaw.problem : undefined;
    const noConfig = drift.state === 'missing' && !drift.count;
    if (!gap && !noConfig) return print(t('OpenClaw is already installed and has a config.'));
    if (gap) print(gap, `→ ${t('Clawtray will install what is missing in its own data folder.')}`);
    if (noConfig) print(`→ ${t('Clawtray will create a config for OpenClaw.')}`);
    await confirm(flags.yes === true);
    const doing = t('Setting up OpenClaw…');
    if (gap) await withStages(call, doing, call('installOpenClaw', {}), ({ installing }) => installing);
    showProgress(doing);
    if (noConfig) await call('createConfig', {});
    print(t('OpenClaw is set up. Run “clawtray status” to see what to do next.'));
  },
};

const autostart = (verb: 'on' | 'off' | 'status', about: () => string): CliCommand => ({
  about,
  examples: [`autostart ${verb}`],
  async run({ call }) {
    const status = await call('autostart', { on: verb === 'status' ? undefined : verb === 'on' });
    print(status === 'on' ? 'on' : 'off');
    if (status === 'disabled')
      say(t('Your desktop’s own startup settings have Clawtray turned off. Turn it on there.'));
  },
});

export const autostartCommand: CliCommand = {
  about: () => t('Choose whether Clawtray starts when you log in'),
  examples: ['autostart on'],
  subcommands: {
    on: autostart('on', () => t('Start Clawtray at login, without opening its window')),
    off: autostart('off', () => t('Do not start Clawtray at login')),
    status: autostart('status', () => t('Print “on” or “off”')),
  },
};

export const diagnosticsCommand: CliCommand = {
  about: () => t('Write a report to attach to a bug, and print its path'),
  examples: ['diagnostics'],
  async run({ call }) {
    print(await call('diagnostics', {}));
    say(t('Secrets are masked in the report, but read it before you share it.'));
  },
};
