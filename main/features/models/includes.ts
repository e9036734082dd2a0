// Lets the gateway write a config whose sections are in included files, and puts each change in the file that owns it.
import { chmodSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Turn } from '../../../common/turn.ts';
import { listFolder, statOf, writeAtomic } from '../../base/files.ts';
import { fewestEdits } from '../../openclaw/config/edit.ts';
import { inlined, isInlined } from '../../openclaw/config/inline.ts';
import { configOf, readConfig, type Config } from '../../openclaw/config/read.ts';
import { untilReread } from '../../openclaw/config/reread.ts';
import type { ModelsDeps } from './index.ts';

const mainFileOf = (config: Config): Config => ({
  ...config,
  files: new Map([[config.path, config.files.get(config.path)!]]),
});

export async function inline(deps: ModelsDeps, turn: Turn, original: Config): Promise<void> {
  const next = inlined(original);
  turn.require('config');
  // The editor keeps whatever mode the file has.
  chmodSync(original.path, next.files.get(original.path)!.mode);
  await untilReread(deps, () => deps.editor.replace(turn, mainFileOf(next)));
}

/** OpenClaw may put a backup over the config, and these hold copies of the included files' secrets. */
function replaceInlinedBackups(original: Config, since: number): void {
  const { path, files } = original;
  const isBackup = (name: string): boolean =>
    ['bak', 'last-good'].some((end) => name.startsWith(`${basename(path)}.${end}`));
  for (const name of listFolder(dirname(path)).filter(isBackup)) {
    const file = join(dirname(path), name);
    const backup = (statOf(file)?.mtimeMs ?? 0) >= since && readConfig(file).files.get(file);
    if (backup && isInlined(configOf(path, new Map(files).set(path, backup)), original))
      writeAtomic(file, files.get(path)!.bytes, backup.mode);
  }
}

/** Undoes `inline`, keeping what has been written since. */
export async function includeAgain(
  deps: ModelsDeps,
  turn: Turn,
  original: Config,
  since: number,
): Promise<void> {
  const { config, editor } = deps;
  const now = config.reload();
  if (now.problem) throw new Error(now.problem.message);
  if (isInlined(now, original)) {
    const edits = fewestEdits(original.value, now.value);
    await untilReread(deps, async () => {
      await editor.replace(turn, mainFileOf(original));
      if (edits.length) await editor.set(turn, edits);
    });
  }
  turn.require('config');
  replaceInlinedBackups(original, since);
}
