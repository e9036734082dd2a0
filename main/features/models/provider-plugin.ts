// While another model is in use, OpenClaw refuses to change to a provider whose plugin the config does not yet name.
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { valueAt } from '../../base/json.ts';
import type { AuthStatus } from '../../openclaw/api/models.ts';
import { enablePlugin } from '../../openclaw/api/plugins.ts';
import type { Activation, WizardName, WizardParams } from '../../openclaw/api/wizards.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import type { Dialogue } from './attempt.ts';
import type { KeyJob } from './direct-key.ts';
import { profileSince } from './listing.ts';
import { savedKind } from './offers.ts';
import { runWizard } from './wizard.ts';

/** The names that the provider's plugin may have. Only a login's id says it, as `PLUGIN/CHOICE`. */
export function pluginNamesOf(provider: string, auth: AuthStatus): string[] {
  const logins = auth.providerCapabilities.find((known) => known.provider === provider)?.loginOptions ?? [];
  return [...new Set([...logins.map(({ id }) => id.split('/')[0]!), provider, provider.split('-')[0]!])];
}

/** Whether the gateway knew one of them, and has turned it on. */
async function enableOneOf(link: Link, names: string[]): Promise<boolean> {
  for (const pluginId of names) {
    const isDone = await enablePlugin(link, pluginId).then(
      () => true,
      () => false,
    );
    if (isDone) return true;
  }
  return false;
}

export interface Changeover extends KeyJob {
  /** The credentials from before. */
  auth: AuthStatus;
  /** The names of the new provider's plugin, and of the one that is left. */
  plugins: string[];
  left: string[];
}

/** Gives a function that runs one of the gateway's wizards, and turns on the plugins that it needs. */
export const followerOf =
  ({ link, config, scope, auth, plugins, left }: Changeover, dialogue: Dialogue) =>
  async (wizard: WizardName, params: WizardParams): Promise<Activation> => {
    const run = (name: WizardName, fields: WizardParams): Promise<Activation> =>
      runWizard(link, name, { ...scope, ...fields }, dialogue);
    // A plugin that is on only for the model in use would go with it, and the gateway then hangs.
    if (!left.some((id) => valueAt(config.value(), ['plugins', 'entries', id])))
      await enableOneOf(link, left);
    try {
      return await run(wizard, params);
    } catch (error) {
      if (!/enable the selected provider plugin/.test(messageOf(error))) throw error;
      dialogue.say(t('Turning on the provider’s plugin…'));
      if (!(await enableOneOf(link, plugins))) throw error;
      // The person need not sign in a second time.
      const saved = await profileSince(link, auth);
      return saved ? run('activate', { kind: savedKind(saved.profileId) }) : run(wizard, params);
    }
  };
