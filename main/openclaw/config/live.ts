// Follows the config on disk as it changes.
import { observable, type Watched } from '../../../common/observable.ts';
import type { Redactor } from '../../../common/redact.ts';
import { createTimer } from '../../../common/tasks.ts';
import { watchFiles } from '../../base/watch.ts';
import type { Profile } from './profile.ts';
import { readConfig, type Config } from './read.ts';
import { eachSecret, refOf } from './secret-keys.ts';
import type { Tree } from './tree.ts';

/** The config as it is on disk now. */
export interface LiveConfig extends Watched<Config> {
  /** The latest value that could be read: a running gateway keeps to that one too. */
  value(): Tree;
  /** Reads the disk at once, without waiting for the watcher. */
  reload(): Config;
  stop(): void;
}

const SETTLE_MS = 60;
/** How long a broken or missing file is taken for a save in progress. */
const HALF_WRITTEN_MS = 250;

export function watchConfig(profile: Profile, redactor: Redactor): LiveConfig {
  const read = (): Config => readConfig(profile.configPath, profile.includeRoots);
  let current = read();
  let readable: Tree = {};
  const revision = observable('');

  function publish(config: Config): Config {
    watcher.follow([...config.files.keys()]);
    if (config.revision === revision.get()) return current;
    current = config;
    readable = config.value ?? readable;
    eachSecret(config.value, (_path, value) => refOf(value) || redactor.remember(String(value)));
    revision.set(config.revision);
    return config;
  }

  const secondLook = createTimer(() => publish(read()));
  const watcher = watchFiles(() => {
    const config = read();
    if (config.problem) secondLook.set(HALF_WRITTEN_MS);
    else publish(config);
  }, SETTLE_MS);
  publish(current);

  return {
    get: () => current,
    value: () => readable,
    watch: (listener) => revision.watch(() => listener(current)),
    reload: () => publish(read()),
    stop() {
      watcher.close();
      secondLook.dispose();
    },
  };
}
