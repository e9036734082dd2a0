// The commands that are about Clawtray as a whole, and so belong to no feature.
import { once } from 'node:events';
import { z } from 'zod';
import type { Watched } from '../../common/observable.ts';
import { PAGES } from '../../common/pages.ts';
import type { Alerts } from '../base/alerts.ts';
import { command, nameArg, noArgs } from '../base/commands.ts';
import { desktopOf, exportFile, type Host } from '../base/host.ts';
import { watchChanges, type Watchable } from './changes.ts';

export interface Whole<Snapshot> {
  host: Host;
  alerts: Alerts;
  snapshot: Watched<Snapshot>;
  retryOperations(): Promise<void>;
  /** Begins to quit. With `force`, services get no time to finish their work. */
  quit(how: { leaveRunning: boolean; force: boolean }): void;
  /** The text of a diagnostics report. */
  report(): string;
}

export function ownCommands<Snapshot extends Watchable>({
  host,
  alerts,
  snapshot,
  retryOperations,
  quit,
  report,
}: Whole<Snapshot>) {
  return {
    snapshot: command({ args: noArgs, callers: 'anyone', run: () => snapshot.get() }),
    /** It lasts until its caller leaves. */
    watch: command({
      args: noArgs,
      callers: 'anyone',
      async run(_args, _origin, _turn, { emit, signal } = {}): Promise<void> {
        if (emit && signal && !signal.aborted)
          await once(signal, 'abort').finally(watchChanges(snapshot, emit));
      },
    }),
    open: command({
      args: z.strictObject({ page: z.enum(PAGES).optional(), focus: nameArg.optional() }),
      callers: 'anyone',
      run: ({ page, focus }) => desktopOf(host).openWindow(page && { page, focus }),
    }),
    quit: command({
      args: z.strictObject({ leaveRunning: z.boolean().default(false), force: z.boolean().default(false) }),
      callers: 'anyone',
      run: (how) => quit(how),
    }),
    dismissAlert: command({
      args: z.strictObject({ id: z.number() }),
      callers: 'desktop',
      run: ({ id }) => alerts.dismiss(id),
    }),
    retryOperations: command({ args: noArgs, callers: 'desktop', run: retryOperations }),
    diagnostics: command({
      args: noArgs,
      callers: 'anyone',
      run: (_args, origin) => exportFile(host, 'diagnostics.txt', report(), origin),
    }),
  };
}
