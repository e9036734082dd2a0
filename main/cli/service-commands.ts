// `clawtray start`, `stop`, `stop-everything`, `restart`, `logs`, `ensure` and `quit`.
import { once } from 'node:events';
import spawn from 'cross-spawn';
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { can, serviceLine } from '../../common/wording/services.ts';
import { kill } from '../../native/processes/kill.ts';
import { NotRunning } from '../control/client.ts';
import { UsageError, follow, print, progress, say, type CliCommand } from './command.ts';

const ENSURE_MS = 10 * 60_000;

const control = (verb: 'start' | 'stop' | 'restart', about: () => string): CliCommand => ({
  usage: `${verb} ID`,
  about,
  words: [1, 1],
  async run({ call, words: [id] }) {
    await call('service', { id: id!, verb });
    const service = (await call('snapshot', {})).services.find((status) => status.id === id)!;
    const failed = verb !== 'stop' && ['absent', 'failed', 'stopped'].includes(service.state);
    (failed ? say : print)([serviceLine(service), service.reason].filter(Boolean).join('. '));
    return failed ? 1 : 0;
  },
});

export const serviceCommands: Record<string, CliCommand> = {
  quit: {
    usage: 'quit [--leave-running] [--force]',
    about: () => t('Quit, stopping the services that Clawtray started'),
    flags: { 'leave-running': 'boolean', force: 'boolean' },
    async run({ call, flags }) {
      // Only Windows refuses to end a process, and only there is one that has ended sure to be gone.
      const isChecked = process.platform === 'win32' && !flags['leave-running'];
      const ours = isChecked
        ? (await call('snapshot', {})).services.filter(({ owner }) => owner === 'tray')
        : [];
      await call('quit', { leaveRunning: flags['leave-running'] === true, force: flags.force === true });
      const report = progress();
      await follow(call, ({ services }) => {
        const draining = services.find(({ drainUntil }) => drainUntil !== null);
        if (!draining) return;
        const { label } = draining;
        report(
          flags.force
            ? t('Ending {label}…', { label })
            : t('Waiting for {label} to finish its work. “clawtray quit --force” ends it now.', { label }),
        );
      }).catch((error) => {
        if (!(error instanceof NotRunning)) throw error;
      });
      const left = ours.find(({ pid }) => pid && kill(pid, 0));
      if (left)
        throw new Error(
          t('Windows would not end process {pid}. End it in Task Manager.', { pid: left.pid! }),
        );
    },
  },
  start: control('start', () => t('Start a service, or retry one that failed')),
  stop: control('stop', () => t('Stop a service; it stays stopped')),
  'stop-everything': {
    usage: 'stop-everything',
    about: () => t('Abort all running work, and stop the gateway until you start it'),
    async run({ call }) {
      const note = await call('stopEverything', {});
      print(t('Everything is stopped'));
      if (note) say(note);
    },
  },
  restart: control('restart', () => t('Restart a service')),
  logs: {
    usage: 'logs ID [--lines N] [--search TEXT]',
    about: () => t('Print the end of a service’s log, redacted'),
    flags: { lines: 'string', search: 'string' },
    words: [1, 1],
    async run({ call, words: [id], flags }) {
      const lines = Number(flags.lines ?? 200);
      if (!Number.isInteger(lines) || lines < 1 || lines > 10_000)
        throw new UsageError(t('--lines takes a number from 1 to 10000.'));
      print(...(await call('logs', { id: id!, lines, search: flags.search as string | undefined })));
    },
  },
  ensure: {
    usage: 'ensure [--wait] [-- COMMAND…]',
    about: () => t('Bring the gateway up and check its credential, then run COMMAND'),
    flags: { wait: 'boolean' },
    words: [0, Infinity],
    async run({ call, words: [command, ...args], flags }) {
      const { services, everythingStopped } = await call('snapshot', {});
      // It is run from timers and scripts, which must not undo that.
      if (everythingStopped)
        throw new Error(t('Everything was stopped. Only “clawtray start gateway” starts it again.'));
      if (can(services[0]!, 'start')) await call('service', { id: 'gateway', verb: 'start' });
      const deadline = Date.now() + (flags.wait || command ? ENSURE_MS : 0);
      const problem = await follow(call, ({ gateway, services: [status] }) => {
        const stopping = status!.drainUntil !== null;
        if (gateway.connection.phase === 'connected' && gateway.auth.matches !== false && !stopping)
          return null;
        const coming = stopping || ['starting', 'backoff'].includes(status!.state);
        if (coming && Date.now() < deadline) return undefined;
        return status!.reason ?? t('The gateway is not up yet. Add --wait to wait for it.');
      });
      if (problem) throw new Error(problem);
      if (!command) return 0;
      // Node's own spawn cannot run the .cmd files that npm installs on Windows.
      const [code] = await once(spawn(command, args, { stdio: 'inherit' }), 'exit').catch((error) => {
        throw new Error(t('{command} could not be run: {cause}', { command, cause: messageOf(error) }));
      });
      return code ?? 1;
    },
  },
};
