// The drift feature alone, on real files, with a keychain that lives in memory.
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { observable } from '../../common/observable.ts';
import { createRedactor } from '../../common/redact.ts';
import { createAlerts } from '../../main/base/alerts.ts';
import { createDrift } from '../../main/features/drift/drift.ts';
import { openHistory } from '../../main/features/drift/history.ts';
import { watchConfig } from '../../main/openclaw/config/live.ts';
import { profileOf } from '../../main/openclaw/config/profile.ts';

export function openDrift(home, { hasKeychain = true } = {}) {
  const entries = (home.keychain ??= {});
  const check = () => hasKeychain || Promise.reject(new Error('No keychain was found.'));
  const keychain = {
    state: observable({ status: 'unknown' }),
    get: async (_shelf, names) => (await check()) && names.map((name) => entries[name] ?? null),
    set: async (_shelf, values) => (await check()) && Object.assign(entries, values),
  };
  const context = {
    env: home.env,
    profileHome: join(home.data, 'profile'),
    keychain,
    alerts: createAlerts(),
    redactor: createRedactor(),
  };
  const live = watchConfig(profileOf(home.env), context.redactor);
  const history = openHistory(context, home.configPath);
  const drift = createDrift(context, live, history);
  const close = () => history.flush().then(live.stop, live.stop).then(context.alerts.stop);
  onTestFinished(close);
  const read = () => (live.reload(), drift.state.get());
  return {
    ...drift,
    history,
    live,
    close,
    read,
    paths: () => read().changes.map(({ path }) => path),
    keep: (...paths) => drift.accept(read().revision, paths),
    undo: (...paths) => drift.revert(read().revision, paths),
  };
}
