// Follows the config on disk as it changes.
import { observable, type Watched } from '../../../common/observable.ts';
import type { Redactor } from '../../../common/redact.ts';
import { createTimer } from '../../../common/tasks.ts';
import { holdInodes } from '../../../native/inodes.ts';
import { isFile } from '../../base/files.ts';
import type { Path, Tree } from '../../base/json.ts';
import { watchFiles } from '../../base/watch.ts';
import { rememberSecrets } from './find-secrets.ts';
import { pluginMarks } from './plugin-marks.ts';
import type { Profile } from './profile.ts';
import { readConfig, type Config } from './read.ts';
import { dotEnvOf } from './variables.ts';

/** The config as it is on disk now. */
export interface LiveConfig extends Watched<Config> {
  /** The latest value that could be read: a running gateway keeps to that one too. */
  value(): Tree;
  /** The places that installed plugins call sensitive, or did since launch: a removed plugin's settings still show. */
  marks(): Path[];
  /** The variables of `.env`. They are no part of the config's revision. */
  dotEnv: Watched<Record<string, string>>;
  /** Reads the disk at once, without waiting for the watcher. */
  reload(): Config;
  stop(): void;
}

const SETTLE_MS = 50;
/** How long a broken or missing file is taken for a save in progress. */
const HALF_WRITTEN_MS = 250;

export function watchConfig(profile: Profile, redactor: Redactor): LiveConfig {
  const read = (): Config => readConfig(profile.configPath, profile.includeRoots);
  let current = read();
  let readable: Tree = {};
  const marks = new Map<string, Path>();
  const dotEnv = observable<Record<string, string>>({});
  const revision = observable('');
  /** For the gateway's watcher, which would otherwise stop noticing changes. */
  const inodes = holdInodes();

  function publish(config: Config): Config {
    // The folders of the other files are mostly absent, and watching for those would mean watching the home folder.
    watcher.follow([...config.files.keys(), ...profile.envFiles.filter((file, at) => !at || isFile(file))]);
    inodes.follow([...config.files.keys()]);
    const variables = dotEnvOf(profile);
    rememberSecrets({ env: variables }, redactor);
    dotEnv.set(variables);
    if (config.revision === revision.get()) return current;
    current = config;
    readable = config.value ?? readable;
    for (const mark of pluginMarks(profile, readable)) marks.set(JSON.stringify(mark), mark);
    rememberSecrets(config.value, redactor, [...marks.values()]);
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
    dotEnv,
    marks: () => [...marks.values()],
    watch: (listener) => revision.watch(() => listener(current)),
    reload: () => publish(read()),
    stop() {
      watcher.close();
      inodes.close();
      secondLook.dispose();
    },
  };
}
