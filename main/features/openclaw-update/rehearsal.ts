// Tries a release on copies: its preflight on one of the database, and its migration and validator on one of the config.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { t } from '../../../common/i18n.ts';
import type { PlannedChange } from '../../../common/wording/upgrade.ts';
import type { Env } from '../../../native/environment.ts';
import { isFile, statOf, writeAtomic } from '../../base/files.ts';
import { valueAt, withValue, type Json, type Tree } from '../../base/json.ts';
import { validateConfig } from '../../openclaw/cli/config.ts';
import { preflight, type Preflight } from '../../openclaw/cli/database.ts';
import { MIGRATION_MS, NeedsBridge, WITHOUT_PLUGINS, migrate } from '../../openclaw/cli/doctor.ts';
import type { CommandOptions } from '../../openclaw/command.ts';
import { databaseIn } from '../../openclaw/config/profile.ts';
import { readConfig } from '../../openclaw/config/read.ts';
import { copyDatabase } from '../../openclaw/database/copy.ts';
import type { Install } from '../../openclaw/locate.ts';
import { mimicOldStores } from './bridge.ts';
import { refuseIfNoRoom, remove } from './files.ts';
import type { Task, UpgradeParts } from './parts.ts';
import { newName, workFolder } from './store.ts';

export interface Rehearsal {
  changes: PlannedChange[];
  /** `unknown` too where there is no database yet. */
  database: Preflight['verdict'];
  warnings: string[];
}

/** OpenClaw knows a rehearsal by exactly these, and then writes to nothing outside that folder. */
const rehearsalEnv = (root: string): Env => ({
  ...Object.fromEntries(
    ['HOME', 'USERPROFILE', 'TMPDIR', 'TMP', 'TEMP', 'OPENCLAW_HOME', 'OPENCLAW_STATE_DIR'].map((name) => [
      name,
      root,
    ]),
  ),
  ...Object.fromEntries(
    ['config', 'cache', 'data', 'state'].map((name) => [`XDG_${name.toUpperCase()}_HOME`, join(root, name)]),
  ),
  ...Object.fromEntries(
    [
      'CHANNELS',
      'PROVIDERS',
      'CRON',
      'GMAIL_WATCHER',
      'CANVAS_HOST',
      'BROWSER_CONTROL_SERVER',
      'STARTUP_MODEL_PREWARM',
    ].map((name) => [`OPENCLAW_SKIP_${name}`, '1']),
  ),
  OPENCLAW_CONFIG_PATH: join(root, 'openclaw.json'),
  OPENCLAW_WORKSPACE_DIR: join(root, 'workspace'),
  OPENCLAW_NO_AUTO_UPDATE: '1',
  NODE_DISABLE_COMPILE_CACHE: '1',
  PI_CODING_AGENT_DIR: undefined,
  // Or Doctor would call the running gateway, with the copy's stand-in for its token.
  OPENCLAW_GATEWAY_PORT: '1',
  ...WITHOUT_PLUGINS,
});

/** The real migration fetches plugins, and brings OpenClaw's own to its release. The copy's does neither. */
const IS_OF_PLUGINS = /^plugins\b|unknown (channel|heartbeat target)|web_search provider|plugin not found/i;
const PLUGIN_PATHS = ['plugins', 'load', 'paths'];

/** Adds to `warnings` what the person should know. */
async function tryDatabase(
  { openclaw, profile, redactor }: UpgradeParts,
  options: CommandOptions & { install: Install; scratchHome: string },
  warnings: string[],
): Promise<Preflight['verdict']> {
  const { install, scratchHome, signal } = options;
  const [file, copy] = [databaseIn(profile.stateDir), join(scratchHome, 'copy.sqlite')];
  if (!isFile(file)) return 'unknown';
  refuseIfNoRoom([copy, statOf(file)!.size]);
  await copyDatabase(install.node!.path, file, copy, { signal, timeoutMs: MIGRATION_MS });
  const { verdict, words } = await preflight(openclaw, copy, options);
  await remove(copy);
  const told = { version: install.version!, cause: redactor.safeLine(words, 300) };
  if (verdict === 'refused') throw new Error(t('OpenClaw {version} cannot use your database: {cause}', told));
  if (verdict === 'unknown' && words)
    warnings.push(
      t(
        'Clawtray cannot tell whether OpenClaw {version} can use your database. Its preflight check says: {cause}',
        told,
      ),
    );
  return verdict;
}

export async function rehearse(parts: UpgradeParts, task: Task, install: Install): Promise<Rehearsal> {
  const { openclaw, profile, drift, channels, redactor } = parts;
  const version = install.version!;
  const root = workFolder(parts, newName('copy'));
  const { signal, onSpawn } = task;
  const options = {
    install,
    scratchHome: root,
    env: rehearsalEnv(root),
    signal,
    onSpawn,
    timeoutMs: MIGRATION_MS,
  };
  const warnings: string[] = [];

  /** Doctor writes down places that were implied, such as a workspace, and here those lie in the copy. */
  const atHome = (config: Tree): Tree =>
    JSON.parse(JSON.stringify(config), (_key, value) =>
      typeof value === 'string' && value.startsWith(root)
        ? profile.stateDir + value.slice(root.length)
        : value,
    );

  /** Resolves to why it failed, unless that ends the rehearsal. */
  const tryDoctor = (): Promise<string | void> =>
    migrate(openclaw, options).catch((error) => {
      signal.throwIfAborted();
      if (error instanceof NeedsBridge)
        throw new NeedsBridge({
          ...error.bridge,
          words: error.bridge.words.replaceAll(root, profile.stateDir),
        });
      return redactor.safeError(error, 400);
    });

  async function tryConfig(given: Tree): Promise<[Tree, Tree]> {
    const file = join(root, 'openclaw.json');
    const save = (config: Json | undefined): void => writeAtomic(file, JSON.stringify(config, null, 2));
    // Doctor would tend the real plugins that the records name, and stops at a plugin that lies outside the copy.
    const detached = withValue(withValue(given, ['plugins', 'installs'], undefined), PLUGIN_PATHS, undefined);
    const copy = withValue(detached, ['logging', 'file'], join(root, 'openclaw.log')) as Tree;
    save(copy);
    const failure = await tryDoctor();
    const { value, problem } = readConfig(file);
    if (problem) throw new Error(problem.message);
    // The validator needs them, to know their channels and settings.
    const plugins = valueAt(given, PLUGIN_PATHS);
    if (plugins) save(withValue(value, PLUGIN_PATHS, plugins));
    const issues = await validateConfig(openclaw, options);
    const isRefused = !issues.every(({ raw }) => IS_OF_PLUGINS.test(raw));
    const told = {
      version,
      cause: failure ?? '',
      issues: issues.map(({ words }) => redactor.redact(words)).join(' '),
    };
    if (failure && isRefused)
      throw new Error(
        t('OpenClaw {version} rejects your config, and could not migrate a copy of it. {cause}', told),
      );
    if (isRefused)
      throw new Error(
        t(
          'OpenClaw {version} would refuse your config, even after migrating it. Fix this first: {issues}',
          told,
        ),
      );
    if (failure)
      warnings.push(
        t('The test migration failed, so the update may change more than is shown. {cause}', told),
      );
    if (issues.length)
      warnings.push(
        t('The test found problems with plugins, which the update will try to fix: {issues}', told),
      );
    return [atHome(copy), atHome(value!)];
  }

  task.report(t('Testing OpenClaw {version} on a copy of your data…', { version }));
  mkdirSync(root, { recursive: true, mode: 0o700 });
  try {
    const database = await tryDatabase(parts, options, warnings);
    // Doctor turns on a channel whose plugin it cannot see, which it does only on the copy.
    const unseen = channels
      .get()
      .plugins.rows.flatMap((row) => row.channels.map((id) => `channels.${id}.enabled`));
    const changes = (await drift.rehearse(tryConfig)).filter(
      ({ path, before }) => before !== null || !unseen.includes(path),
    );
    // Last, since Doctor may well fail on these for being empty.
    if (await mimicOldStores(parts, root)) await tryDoctor();
    return { database, changes, warnings };
  } finally {
    await remove(root);
  }
}
