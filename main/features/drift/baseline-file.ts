// The file that holds the baseline. It is in clear, so that drift is found even while the keychain is out of reach.
import { join } from 'node:path';
import { z } from 'zod';
import { attempt, codeOf, messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Warn } from '../../base/alerts.ts';
import { MB, listFolder, readBounded, writeAtomic } from '../../base/files.ts';
import { isTree, type Tree } from '../../base/json.ts';
import { stored, type Stored } from '../../base/stored.ts';
import { seal } from './seal.ts';

const NAME = 'baseline.json';
const VERSION = 2;

const record = z.object({
  id: z.string().nullable(),
  salt: z.string(),
  modes: z.record(z.string(), z.number()),
  /** Version 1 sealed only what it took for a secret. */
  sealed: z.custom<Tree>(isTree),
  /** The names in `.env`, each with its value's fingerprint. Version 1 has none. */
  variables: z.custom<Record<string, string>>(isTree).optional(),
});
export type BaselineRecord = z.output<typeof record>;

export const baselineFile = (profileHome: string, warn: Warn): Stored<BaselineRecord> =>
  stored(join(profileHome, NAME), VERSION, record, warn);

/** What cannot be parsed cannot be sealed, so it keeps its keys and loses its texts. */
const withoutTexts = (text: string): string =>
  text.replace(/"(?:[^"\\\n]|\\.)*("?)(:?)/g, (whole, _end, isKey) => (isKey ? whole : '""'));

function upgrade(file: string): void {
  const text = readBounded(file, 32 * MB).toString();
  if (!/^\W*version":\s*1\b/.test(text)) return;
  const old = attempt(() => record.parse(JSON.parse(text)));
  if (!old) return writeAtomic(file, withoutTexts(text));
  const upgraded = { version: VERSION, ...old, sealed: seal(old.sealed, old.salt) };
  writeAtomic(file, `${JSON.stringify(upgraded, null, 1)}\n`);
}

/** Seals every baseline of version 1: those of profiles that are not in use too, and the copies kept of damaged ones. */
export function upgradeBaselines(profilesFolder: string, warn: Warn): void {
  for (const profile of listFolder(profilesFolder)) {
    for (const name of listFolder(join(profilesFolder, profile)).filter((found) => found.startsWith(NAME))) {
      const file = join(profilesFolder, profile, name);
      try {
        upgrade(file);
      } catch (error) {
        warn(t('{file} could not be saved: {cause}.', { file, cause: codeOf(error) ?? messageOf(error) }));
      }
    }
  }
}
