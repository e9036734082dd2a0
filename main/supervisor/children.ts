// Spawns a service's process, and records it so that a later launch can adopt it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, rmSync } from 'node:fs';
import { z } from 'zod';
import { codeOf, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import type { Identity, Launch, Liveness, Processes } from '../../native/processes/types.ts';
import { stored } from '../base/stored.ts';
import type { Log } from './log.ts';
import type { Exit } from './service.ts';

/** A process that Clawtray started, in this launch or an earlier one. Nothing else can be signalled. */
export interface Child {
  pid: number;
  liveness(): Liveness;
  /** How it ended; only its parent learns that. */
  exit(): Exit | undefined;
  signal(signal: NodeJS.Signals, group: boolean): Promise<void>;
  /** Drops the record of it once it is gone. */
  forget(): void;
}

export interface Children {
  start(launch: Launch, onExit: () => void): Promise<Child>;
  /** The process an earlier launch left running. */
  adopt(): Promise<Child | undefined>;
  listener: Processes['listener'];
}

const identitySchema = z.object({ pid: z.number().int().min(2), startTime: z.string() });

export function childrenOf(
  record: string,
  log: Log,
  processes: Processes,
  warn: (text: string) => void,
): Children {
  const file = stored(record, 1, identitySchema, warn);
  const handle = (identity: Identity, exit: Child['exit']): Child => ({
    pid: identity.pid,
    liveness: () => processes.liveness(identity),
    exit,
    signal: (signal, group) => processes.signal(identity, signal, group),
    forget: () => rmSync(record, { force: true }),
  });

  return {
    listener: processes.listener,
    async adopt() {
      const recorded = file.initial;
      if (!recorded || (await processes.identify(recorded.pid))?.startTime !== recorded.startTime)
        return undefined;
      log.tend();
      return handle(recorded, () => undefined);
    },
    async start({ command, args, env, cwd }, onExit) {
      let output: number | 'ignore' = 'ignore';
      try {
        output = log.open();
      } catch (error) {
        warn(
          t('A log could not be opened, so the service runs without one: {cause}', {
            cause: messageOf(error),
          }),
        );
      }
      // Detached: a process group of its own, which neither Ctrl-C nor Clawtray's death reaches.
      const child = spawn(command, args, {
        env,
        cwd,
        detached: true,
        windowsHide: true,
        stdio: ['ignore', output, output],
      });
      if (output !== 'ignore') closeSync(output);
      let exit: Exit | undefined;
      child.unref();
      child.on('exit', (code, signal) => {
        exit = { code, signal };
        onExit();
      });
      if (!child.pid) {
        const [error] = await once(child, 'error');
        if (codeOf(error) !== 'ENOENT')
          throw new Error(
            t('{command} could not be run: {cause}', { command, cause: `${messageOf(error)}.` }),
          );
        throw new Error(t('{file} does not exist.', { file: cwd && !existsSync(cwd) ? cwd : command }));
      }
      const identified = await processes.identify(child.pid).catch(() => undefined);
      const identity = identified ?? { pid: child.pid, startTime: 'unknown' };
      file.saveEventually(identity);
      log.tend();
      const started = handle(identity, () => exit);
      // The system shows the end a moment before the exit event tells how it came.
      return {
        ...started,
        // When the system would not say who it is, Node's own handle still reaches it and nothing else.
        ...(!identified && { signal: async (signal) => void child.kill(signal) }),
        liveness: () => (exit || started.liveness() === 'paused' ? started.liveness() : 'running'),
      };
    },
  };
}
