// The drift feature alone, on real files, with a keychain that lives in memory.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { observable } from '../../common/observable.ts';
import { createRedactor } from '../../common/redact.ts';
import { createAlerts } from '../../main/base/alerts.ts';
import { changeOf, rowsOf } from '../../main/features/drift/changes.ts';
import { diff } from '../../main/features/drift/diff.ts';
import { createDrift } from '../../main/features/drift/drift.ts';
import { openHistory } from '../../main/features/drift/history.ts';
import { createMasker } from '../../main/features/drift/mask.ts';
import { watchConfig } from '../../main/openclaw/config/live.ts';
import { profileOf } from '../../main/openclaw/config/profile.ts';
import { withValue } from '../../main/base/json.ts';
import { createLock } from '../../main/runtime/lock.ts';
import { TURN } from './turn.ts';

const NOT_INSTALLED = { find: async () => ({ missing: 'openclaw' }) };

export function openDrift(home, { hasKeychain = true, openclaw = NOT_INSTALLED } = {}) {
  const entries = (home.keychain ??= {});
  const check = () => hasKeychain || Promise.reject(new Error('No keychain was found.'));
  const keychain = {
    state: observable({ status: 'unknown' }),
    get: async (_shelf, names) => (await check()) && names.map((name) => entries[name] ?? null),
    set: async (_shelf, values) => (await check()) && Object.assign(entries, values),
  };
  const [profile, redactor] = [profileOf(home.env), createRedactor()];
  const live = watchConfig(profile, redactor);
  const context = {
    env: home.env,
    profile,
    config: live,
    profileHome: join(home.data, 'profiles', 'default'),
    keychain,
    openclaw,
    lock: createLock(),
    alerts: createAlerts(),
    redactor,
  };
  const history = openHistory(context);
  const drift = createDrift(context, history);
  const close = () => history.flush().then(live.stop, live.stop).then(context.alerts.stop);
  onTestFinished(close);
  const read = () => (live.reload(), drift.state.get());
  return {
    ...drift,
    context,
    history,
    live,
    close,
    alerts: context.alerts,
    read,
    paths: () => read().changes.map(({ path }) => path),
    keep: (...paths) => drift.accept(read().revision, paths),
    undo: (...paths) => drift.revert(TURN, read().revision, paths),
  };
}

/** The changes from one config to another, the riskiest first, as Clawtray's own rules give them. */
export const changesBetween = (before, after) =>
  rowsOf(diff(before, after), before, after, createMasker(createRedactor().redact, [])).map((row) =>
    changeOf(row),
  );

/** `set` maps dotted paths to values. */
export const edited = (config, set = {}, unset = []) =>
  [...Object.entries(set), ...unset.map((path) => [path])].reduce(
    (tree, [path, value]) => withValue(tree, path.split('.'), value),
    config,
  );

export const halvesOf = (secret) => [secret.slice(0, secret.length / 2), secret.slice(secret.length / 2)];

/** Every file of the data folder, as one text. */
export const storedText = (home) =>
  readdirSync(home.data, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8'))
    .join('\n');
