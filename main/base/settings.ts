// The settings in force, kept in `settings.json`. People edit it by hand, so it is JSON5 and is edited in place.
import { existsSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../common/errors.ts';
import { t } from '../../common/i18n.ts';
import { observable, type Watched } from '../../common/observable.ts';
import { nameOf, safeLine } from '../../common/text.ts';
import type { Warn } from './alerts.ts';
import { expandHome } from './env.ts';
import { listFolder, statOf } from './files.ts';
import type { Json, Tree } from './json.ts';
import { editText } from './json5-edit.ts';
import { parseJson5 } from './json5.ts';
import { DEFAULT_SETTINGS, PATH_SETTINGS, settingsSchema, type Settings } from './settings-schema.ts';
import { copyOf, copyWasUsed, readStored, writeCopy, writeStored, type Found } from './stored.ts';

export interface SettingsStore extends Watched<Settings> {
  /** Why the file, or some keys of it, cannot be used. */
  unreadable: Watched<string | null>;
  /** Takes effect only once it is on disk. */
  update(fields: Partial<Settings>): void;
}

type Key = keyof Settings;
const KEYS = Object.keys(DEFAULT_SETTINGS) as Key[];

/** What stands in for a value that cannot be read. Guessing at these would start, change or open something. */
const CAUTIOUS: Partial<Settings> = {
  attachOnly: true,
  cliDecisions: false,
  glovesToken: true,
  glovesVerify: false,
  autoRestore: false,
  autoContinue: false,
  restartAfterStop: false,
  restartHungService: false,
  pausedUntil: null,
};

const read = (file: string): Found<Record<string, unknown>> =>
  readStored(file, 1, z.record(z.string(), z.unknown()), (text) => parseJson5(text, basename(file)));

/** The values that fit, and what is wrong with each of the others. */
function sortOut(raw: Record<string, unknown> = {}): { values: Partial<Settings>; faults: Map<Key, string> } {
  const [values, faults] = [{}, new Map<Key, string>()];
  for (const key of KEYS.filter((known) => raw[known] !== undefined)) {
    const { data, error } = settingsSchema.partial().safeParse({ [key]: raw[key] });
    if (error) faults.set(key, safeLine(messageOf(error), String, 200));
    else Object.assign(values, data);
  }
  return { values, faults };
}

const hasCopies = (home: string): boolean =>
  listFolder(join(home, 'profiles')).some((key) =>
    existsSync(copyOf(join(home, 'profiles', key, 'access.json'))),
  );

/**
 * The first release had `glovesToken` off unless asked, and it and the next saved that with every other key.
 * A file that has no second copy yet is from one of those.
 */
const hasOldTokenDefault = (home: string, raw: Record<string, unknown> = {}): boolean =>
  raw.glovesToken === false &&
  (['setupSeen', 'pastedFor', 'glovesVerify'].every((key) => key in raw) ||
    (existsSync(join(home, 'profiles')) && !existsSync(join(home, 'gloves.json')) && !hasCopies(home)));

export function openSettings(home: string, warn: Warn): SettingsStore {
  const file = join(home, 'settings.json');
  const [found, copy] = [read(file), read(copyOf(file))];
  const { values, faults } = sortOut(found.value);
  const lost = found.value ? undefined : (found.problem ?? copy.problem);
  const lastGood = { ...DEFAULT_SETTINGS, ...sortOut(copy.value).values };
  const initial: Settings = found.value
    ? { ...DEFAULT_SETTINGS, ...values }
    : { ...lastGood, ...(lost && CAUTIOUS) };
  for (const key of faults.keys()) Object.assign(initial, { [key]: { ...lastGood, ...CAUTIOUS }[key] });
  // The gateway that would be started may not be the one that is meant.
  if (faults.has('profile') || faults.has('remote')) initial.attachOnly = true;
  // The working directory differs from launch to launch.
  for (const key of PATH_SETTINGS)
    if (initial[key] && !isAbsolute(expandHome(initial[key], home))) initial[key] = `~/${initial[key]}`;
  const turnsTokenOn = !copy.text && hasOldTokenDefault(home, found.value);
  const state = observable(turnsTokenOn ? { ...initial, glovesToken: true } : initial);

  const wrongValues = (): string | null =>
    faults.size
      ? t('Some values in {file} are invalid. The other settings still apply. {faults}', {
          file,
          faults: [...faults.values()].join('; '),
        })
      : null;
  const allLost = t(
    'Until they are fixed, Clawtray does not start the gateway or accept decisions from the command line.',
  );
  const unreadable = observable(lost ? `${lost} ${allLost}` : wrongValues());

  const unknown = Object.keys(found.value ?? {}).filter((key) => !['version', ...KEYS].includes(key));
  if (unknown.length)
    warn(
      t('{file} has unknown keys, which are ignored: {keys}. Check their spelling.', {
        file,
        keys: nameOf(unknown.join(', ')),
      }),
    );
  if (!found.value && !lost && copy.value) warn(copyWasUsed(file));

  /** The second copy has only values that fit, each the last good one. */
  function goodValuesIn(raw: Record<string, unknown> | undefined): string {
    const { values: fitting, faults: wrong } = sortOut(raw);
    const earlier = [...wrong.keys()].map((key) => [key, state.get()[key]]);
    return JSON.stringify({ version: 1, ...fitting, ...Object.fromEntries(earlier) }, null, 1);
  }

  function update(fields: Partial<Settings>): void {
    const next = settingsSchema.parse({ ...state.get(), ...fields });
    // A pause ends on time, whatever the disk does.
    if (fields.pausedUntil === null) state.patch({ pausedUntil: null });
    // It may have been edited since the launch, and is not replaced while the person may be mending it.
    const now = read(file);
    if (now.problem) throw new Error(now.problem);
    if (!((statOf(file)?.mode ?? 0o200) & 0o200)) throw new Error(t('{file} is read-only.', { file }));
    const keys = Object.keys(fields) as Key[];
    const before = now.text ?? read(copyOf(file)).text ?? '{\n  "version": 1\n}\n';
    const text = keys.reduce((sofar, key) => editText(sofar, [key], next[key] as Json), before);
    writeStored(file, text, goodValuesIn(parseJson5(text, file) as Tree));
    for (const key of keys) faults.delete(key);
    state.set(next);
    if (!lost) unreadable.set(wrongValues());
  }

  try {
    if (turnsTokenOn) update({ glovesToken: true });
    else if (found.value && goodValuesIn(found.value) !== copy.text)
      writeCopy(file, goodValuesIn(found.value));
  } catch (error) {
    warn(messageOf(error));
  }
  return { unreadable, get: state.get, watch: state.watch, update };
}
