// `clawtray start`, `stop`, `stop-everything`, `restart`, `logs` and `ensure`.
import { once } from 'node:events';
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { can, serviceLine } from '../../common/wording/services.ts';
import { UsageError, follow, offersOf, type Argument, type CliCommand, type Commands } from './command.ts';
import { print, say } from './output.ts';
import { hideProgress, showProgress } from './progress.ts';

const ENSURE_MS = 10 * 60_000;

const serviceId: Argument = {
  name: 'ID',
  about: () => t('A service: gateway, gloves, tunnel, or the id of a sidecar'),
  offers: () => offersOf('gateway', 'gloves', 'tunnel'),
};

const control = (verb: 'start' | 'stop' | 'restart', about: () => string): CliCommand => ({
  about,
  details: () => [
    verb === 'stop'
      ? t('The service finishes its work first, and stays stopped until you start it.')
      : t('This does not wait until the service is ready. For the gateway, “clawtray ensure --wait” does.'),
  ],
  examples: [`${verb} gateway`],
  args: [serviceId],
  async run({ call, words: [id] }) {
    if (verb !== 'start') showProgress(t('Stopping {label}…', { label: id! }));
    await call('service', { id: id!, verb });
    const service = (await call('snapshot', {})).services.find((status) => status.id === id)!;
    const failed = verb !== 'stop' && ['absent', 'failed', 'stopped'].includes(service.state);
    (failed ? say : print)([serviceLine(service), service.reason].filter(Boolean).join('. '));
    return failed ? 1 : 0;
  },
});

export const serviceCommands: Commands = {
  start: control('start', () => t('Start a service, or retry one that failed')),
  stop: control('stop', () => t('Stop a service')),
  restart: control('restart', () => t('Restart a service')),
  'stop-everything': {
    about: () => t('Abort all of the assistant’s work, and stop the gateway'),
    details: () => [t('The gateway stays stopped until you run “clawtray start gateway”.')],
    examples: ['stop-everything'],
    async run({ call }) {
      showProgress(t('Aborting all work and stopping the gateway…'));
      const note = await call('stopEverything', {});
      print(t('Everything is stopped'));
      if (note) say(note);
    },
  },
  logs: {
    about: () => t('Print the end of a service’s log, with secrets masked'),
    examples: ['logs gateway', 'logs gateway --lines 50 --search error'],
    args: [serviceId],
    flags: {
      lines: { value: 'N', about: () => t('How many lines: 200 by default, and 10000 at most') },
      search: { value: 'TEXT', mayBeEmpty: true, about: () => t('Only the lines that contain this text') },
    },
    async run({ call, words: [id], flags }) {
      const lines = Number(flags.lines ?? 200);
      if (!Number.isInteger(lines) || lines < 1 || lines > 10_000)
        throw new UsageError(t('--lines takes a number from 1 to 10000.'));
      print(...(await call('logs', { id: id!, lines, search: flags.search as string | undefined })));
    },
  },
  ensure: {
    about: () => t('Make sure that the gateway is up, then run a command'),
    details: () => [
      t('Starts the gateway if needed, and checks that it accepts the credential in the config.'),
      t('With a COMMAND, it waits for the gateway, and then exits with the command’s exit code.'),
    ],
    examples: ['ensure --wait', 'ensure -- openclaw tui'],
    syntax: '[--wait] [-- COMMAND…]',
    args: [
      { name: 'COMMAND', about: () => t('A program to run, and its arguments'), optional: true, many: true },
    ],
    flags: { wait: { about: () => t('Wait up to 10 minutes for the gateway') } },
    async run({ call, words: [command, ...args], flags }) {
      const { services, everythingStopped } = await call('snapshot', {});
      // It is run from timers and scripts, which must not undo that.
      if (everythingStopped)
        throw new Error(
          t(
            'The gateway was stopped with “Stop everything”. To start it again, run “clawtray start gateway”.',
          ),
        );
      if (can(services[0]!, 'start')) await call('service', { id: 'gateway', verb: 'start' });
      showProgress(t('Waiting for the gateway to be ready…'));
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
      hideProgress();
      // Node's own spawn cannot run the .cmd files that npm installs on Windows.
      const { default: spawn } = await import('cross-spawn');
      const [code] = await once(spawn(command, args, { stdio: 'inherit' }), 'exit').catch((error) => {
        throw new Error(t('{command} could not be run: {cause}', { command, cause: messageOf(error) }));
      });
      return code ?? 1;
    },
  },
};
