// Spawns a service's process, and records it so that a later launch can adopt it.
import { closeSync, existsSync } from 'node:fs';
import { z } from 'zod';
import { codeOf, messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { startDetached, type Detached } from '../../native/processes/detached.ts';
import type { Identity, Launch, Liveness, Processes } from '../../native/processes/types.ts';
import { stored, type Stored } from '../base/stored.ts';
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

const openRecord = (record: string, warn: (text: string) => void): Stored<Identity> =>
  stored(record, 1, identitySchema, warn);

async function startWithLog(launch: Launch, log: Log, warn: (text: string) => void): Promise<Detached> {
  let output: number | 'ignore' = 'ignore';
  try {
    output = log.open();
  } catch (error) {
    warn(
      t('A log could not be opened, so the service runs without one: {cause}', { cause: messageOf(error) }),
    );
  }
  try {
    return await startDetached(launch, output);
  } catch (error) {
    const { command, cwd } = launch;
    throw new Error(
      codeOf(error) === 'ENOENT'
        ? t('{file} does not exist.', { file: cwd && !existsSync(cwd) ? cwd : command })
        : t('{command} could not be run: {cause}', { command, cause: `${messageOf(error)}.` }),
      { cause: error },
    );
  } finally {
    if (output !== 'ignore') closeSync(output);
  }
}

function childOf(
  identity: Identity,
  exit: Child['exit'],
  file: Stored<Identity>,
  processes: Processes,
  warn: (text: string) => void,
): Child {
  return {
    pid: identity.pid,
    liveness: () => processes.liveness(identity),
    exit,
    signal: (signal, group) =>
      processes.signal(identity, signal, group).then((warning) => void (warning && warn(warning))),
    forget: file.remove,
  };
}

async function adopt(
  file: Stored<Identity>,
  processes: Processes,
  warn: (text: string) => void,
): Promise<Child | undefined> {
  const recorded = file.initial;
  if (!recorded || (await processes.identify(recorded.pid))?.startTime !== recorded.startTime)
    return undefined;
  return childOf(recorded, () => undefined, file, processes, warn);
}

/** The process of that record, if it still runs, for one that is not to be supervised. */
export const recordedChild = (
  record: string,
  processes: Processes,
  warn: (text: string) => void,
): Promise<Child | undefined> => adopt(openRecord(record, warn), processes, warn);

export function childrenOf(
  record: string,
  log: Log,
  processes: Processes,
  warn: (text: string) => void,
): Children {
  const file = openRecord(record, warn);
  const tell = (warning: string | void): void => void (warning && warn(warning));

  return {
    listener: processes.listener,
    async adopt() {
      const child = await adopt(file, processes, warn);
      if (child) log.tend();
      return child;
    },
    async start(launch, onExit) {
      const { pid, handle: child } = await startWithLog(launch, log, warn);
      child.on('exit', onExit);
      const exit = (): Exit | undefined => {
        const { exitCode: code, signalCode: signal } = child;
        return code === null && signal === null ? undefined : { code, signal };
      };
      const identified = await processes.identify(pid).catch(() => undefined);
      const identity = identified ?? { pid, startTime: 'unknown' };
      file.saveEventually(identity);
      log.tend();
      const started = childOf(identity, exit, file, processes, warn);
      const { endTree } = processes;
      // Windows gives a pid out again soon, but not while the handle of its process is open.
      if (endTree)
        return {
          ...started,
          signal: async () => tell(exit() ? undefined : await endTree(pid)),
          liveness: () => (exit() ? 'gone' : 'running'),
        };
      return {
        ...started,
        // When the system would not say who it is, Node's own handle still reaches it and nothing else.
        ...(!identified && { signal: async (signal) => void child.kill(signal) }),
        // The system shows the end a moment before the exit event tells how it came.
        liveness: () => (exit() || started.liveness() === 'paused' ? started.liveness() : 'running'),
      };
    },
  };
}
