// Finds the sessions that WeChat has ended, which the gateway does not report.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MB, listFolder, readTail, statOf } from '../../base/files.ts';

/** The plugin writes to OpenClaw's default log whatever `logging.file` or the profile says. */
function pluginLogs(): string[] {
  const folders = new Set([
    '/tmp/openclaw',
    join(tmpdir(), 'openclaw'),
    join(tmpdir(), `openclaw-${process.getuid?.()}`),
  ]);
  return [...folders].flatMap((folder) =>
    listFolder(folder)
      .filter((name) => /^openclaw-\d{4}-\d\d-\d\d\.log$/.test(name))
      .toSorted()
      .slice(-2)
      .map((name) => join(folder, name)),
  );
}

/**
 * Returns a way to learn when each WeChat account's session last ended (error -14). The plugin goes on
 * reporting such an account as running, and says what happened only in its log.
 */
export function endedSessions(): () => Map<string, number> {
  const ended = new Map<string, number>();
  const sizes = new Map<string, number>();
  return () => {
    for (const file of pluginLogs()) {
      const size = statOf(file)?.size ?? 0;
      const grown = size - (sizes.get(file) ?? 0);
      sizes.set(file, size);
      // With a margin, since the first line of a tail is dropped as partial.
      for (const line of grown ? readTail(file, Math.min(Math.abs(grown) + 4096, 4 * MB)).split('\n') : []) {
        const account = /getUpdates: token for ([\w@.-]+) is stale/.exec(line)?.[1];
        const at = account && Date.parse(/"(?:date|time)":"([^"]+)"/.exec(line)?.[1] ?? '');
        if (at) ended.set(account, Math.max(at, ended.get(account) ?? 0));
      }
    }
    return ended;
  };
}
