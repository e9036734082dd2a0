// The settings in force, kept in `settings.json`.
import { join } from 'node:path';
import { t } from '../../common/i18n.ts';
import { observable, type Watched } from '../../common/observable.ts';
import { nameOf } from '../../common/text.ts';
import { DEFAULT_SETTINGS, settingsSchema, type Settings } from './settings-schema.ts';
import { stored } from './stored.ts';

export interface SettingsStore extends Watched<Settings> {
  /** Why the defaults stand in for the file, until a save replaces it. */
  unreadable: Watched<string | null>;
  /** Takes effect only once it is on disk. */
  update(fields: Partial<Settings>): void;
}

export function openSettings(home: string, warn: (message: string) => void): SettingsStore {
  const path = join(home, 'settings.json');
  const file = stored(path, 1, settingsSchema.partial().loose(), warn);
  const unknown = Object.keys(file.initial ?? {}).filter(
    (key) => key !== 'version' && !Object.hasOwn(DEFAULT_SETTINGS, key),
  );
  if (unknown.length)
    warn(
      t('{file} has unknown keys, which are ignored: {keys}. Check their spelling.', {
        file: path,
        keys: nameOf(unknown.join(', ')),
      }),
    );
  // Damage to the file must not switch command-line decisions back on.
  const state = observable(
    settingsSchema.parse({ ...DEFAULT_SETTINGS, cliDecisions: !file.problem, ...file.initial }),
  );
  const unreadable = observable(file.problem ?? null);
  return {
    unreadable,
    get: state.get,
    watch: state.watch,
    update(fields) {
      const next = settingsSchema.parse({ ...state.get(), ...fields });
      file.save(next);
      state.set(next);
      unreadable.set(null);
    },
  };
}
