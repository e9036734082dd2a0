// Whether the config is someone else's to change.
import { t } from '../../../common/i18n.ts';
import type { Env } from '../../../native/environment.ts';
import { statOf } from '../../base/files.ts';
import { inServiceFile, serviceText } from '../service-file.ts';
import type { Profile } from './profile.ts';
import type { Config } from './read.ts';
import { dotEnvOf } from './variables.ts';

const SWITCHES = ['OPENCLAW_NIX_MODE', 'OPENCLAW_CONFIG_READONLY'];
const OWNER_WRITES = 0o200;

/** Throws if it is. A rename would replace a read-only file all the same, so its mode has to be looked at. */
export function refuseIfReadOnly(env: Env, profile: Profile, config: Config): void {
  const variables = { ...dotEnvOf(profile), ...env };
  const ofService = serviceText(env, profile);
  const name = SWITCHES.find((found) => (variables[found] ?? inServiceFile(ofService, found)) === '1');
  if (name)
    throw new Error(
      t(
        'The config is read-only: {name}=1 says that it is managed elsewhere. Nothing was changed. Make the change where it is managed.',
        { name },
      ),
    );
  const file = [...config.files.keys()].find(
    (path) => ((statOf(path)?.mode ?? OWNER_WRITES) & OWNER_WRITES) === 0,
  );
  if (file)
    throw new Error(
      t(
        '{file} is read-only, so nothing was changed. Make it writable, or make the change where it is managed.',
        { file },
      ),
    );
}
