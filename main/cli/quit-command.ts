// `clawtray quit`: asks Clawtray to quit, and waits until it has.
import { t } from '../../common/i18n.ts';
import { kill } from '../../native/processes/kill.ts';
import { NotRunning } from '../control/client.ts';
import { follow, type CliCommand } from './command.ts';
import { say } from './output.ts';
import { showProgress } from './progress.ts';

export const quitCommand: CliCommand = {
  about: () => t('Quit Clawtray, and stop the services that it started'),
  examples: ['quit', 'quit --leave-running'],
  flags: {
    'leave-running': { about: () => t('Leave the gateway and the other services running') },
    force: { about: () => t('Stop the services at once, without letting them finish their work') },
  },
  async run({ call, flags }) {
    // Only Windows refuses to end a process, and only there is one that has ended sure to be gone.
    const isChecked = process.platform === 'win32' && !flags['leave-running'];
    const ours = isChecked
      ? (await call('snapshot', {})).services.filter(({ owner }) => owner === 'tray')
      : [];
    await call('quit', { leaveRunning: flags['leave-running'] === true, force: flags.force === true });
    const advised = new Set<string>();
    await follow(call, ({ services }) => {
      const label = services.find(({ drainUntil }) => drainUntil !== null)?.label;
      if (label && !flags.force && !advised.has(label)) {
        advised.add(label);
        say(
          t('Waiting for {label} to finish its work. To stop it now, run “clawtray quit --force”.', {
            label,
          }),
        );
      }
      showProgress(label ? t('Stopping {label}…', { label }) : t('Waiting for Clawtray…'));
      return undefined;
    }).catch((error) => {
      if (!(error instanceof NotRunning)) throw error;
    });
    const left = ours.find(({ pid }) => pid && kill(pid, 0));
    if (left)
      throw new Error(t('Windows refused to end process {pid}. End it in Task Manager.', { pid: left.pid! }));
  },
};
