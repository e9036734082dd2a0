// `gloves.json`: what Clawtray remembers of the daemon's token. Its presence marks a data folder as one in
// which the token is the default.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import type { Context } from '../../base/context.ts';
import { listFolder } from '../../base/files.ts';
import { stored } from '../../base/stored.ts';

const content = z.object({
  /** The stamp of a gloves too old for a token, which the person has started all the same. */
  startedOpen: z.string().nullable(),
  /** The profiles whose gateway Clawtray last started without the token. */
  gatewaysWithout: z.array(z.string()),
});
type Content = z.output<typeof content>;

export interface GlovesRecord {
  get(): Content;
  patch(fields: Partial<Content>): void;
}

type Parts = Pick<Context, 'home' | 'settings' | 'alerts'>;

/** Not `baseline.json`, which this launch may have written by the time that the features have started. */
const PROFILE_TRACES = ['logs', 'history', 'access.json', 'decisions.json'];

const wasLaunchedBefore = (home: string): boolean =>
  [
    join(home, 'logs', 'gloves.log'),
    ...listFolder(join(home, 'profiles')).flatMap((key) =>
      PROFILE_TRACES.map((name) => join(home, 'profiles', key, name)),
    ),
  ].some((path) => existsSync(path));

/**
 * A folder from before the token was the default may hold no choice, and its clients hold no token, so what
 * was in force there is written down. So is a new folder's, which then outlasts the loss of either file.
 * False if that has to wait for a later launch.
 */
function writeDownDefault({ home, settings, alerts }: Parts): boolean {
  const isNew = !wasLaunchedBefore(home);
  if (isNew && existsSync(join(home, 'settings.json'))) return true;
  if (settings.unreadable.get()) return false;
  const choice = z.object({ glovesToken: z.boolean().optional() });
  if (stored(join(home, 'settings.json'), 1, choice, () => {}).initial?.glovesToken !== undefined)
    return true;
  try {
    settings.update({ glovesToken: isNew });
    return true;
  } catch (error) {
    alerts.warn(messageOf(error));
    return isNew;
  }
}

export function openRecord(parts: Parts): GlovesRecord {
  const path = join(parts.home, 'gloves.json');
  const isFirst = !existsSync(path);
  const maySave = !isFirst || writeDownDefault(parts);
  const file = stored(path, 1, content, parts.alerts.warn);
  let current = file.initial ?? { startedOpen: null, gatewaysWithout: [] };
  // A damaged one is replaced now, or it would be reported at every launch.
  if ((isFirst && maySave) || file.problem) file.saveEventually(current);
  return {
    get: () => current,
    patch(fields) {
      const before = JSON.stringify(current);
      current = { ...current, ...fields };
      if (maySave && JSON.stringify(current) !== before) file.saveEventually(current);
    },
  };
}
