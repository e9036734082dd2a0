// The chat messages that a gateway has taken in and not yet begun on. It keeps them in its database, where no method
// reaches them, and works through them at its next start.
import { t } from '../../../common/i18n.ts';
import { statOf } from '../../base/files.ts';
import type { Json } from '../../base/json.ts';
import type { OpenClaw } from '../command.ts';
import { databaseIn, type Profile } from '../config/profile.ts';
import { askHelper, inWords } from './ask.ts';
import { isInPostgres } from './engine.ts';

/** Makes them dead letters, which OpenClaw keeps and can be told to submit again. Resolves to how many there were. */
export async function setQueuedMessagesAside(
  profile: Profile,
  config: Json,
  openclaw: OpenClaw,
  bundles: string,
): Promise<number> {
  if (isInPostgres(config))
    throw new Error(t('OpenClaw stores queued messages in PostgreSQL, which Clawtray cannot read.'));
  const file = databaseIn(profile.stateDir);
  if (!statOf(file)) return 0;
  const { fault, setAside = 0 } = await askHelper(openclaw, bundles, { file, setAside: true });
  if (fault) throw new Error(inWords(fault, file));
  return setAside;
}
