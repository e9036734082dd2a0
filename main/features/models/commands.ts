import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { keyIn } from '../../../common/pasted-key.ts';
import { nameArg, secretArg } from '../../base/commands.ts';
import { configTurn } from '../../runtime/lock.ts';
import { desktopCommand } from '../declare.ts';
import { requireKeychain, type Attempts } from './attempt.ts';
import { removeFallback } from './choose.ts';
import { connectProvider } from './connect.ts';
import type { ModelsDeps } from './index.ts';
import { fallbacksAreRemote, listToChoose, listToRenew, type Listing } from './listing.ts';
import { choicesOf } from './offers.ts';
import { findTarget, viewOf } from './target.ts';
import { connectingProvider, type Trials } from './trials.ts';

export type ModelsCommands = ReturnType<typeof modelsCommands>;

const agentArg = z.string().max(300);
const targetArg = z.strictObject({ agentId: agentArg, role: z.enum(['primary', 'fallback']) }).optional();

export function modelsCommands(deps: ModelsDeps, trials: Trials, attempts: Attempts) {
  let listed: Listing | undefined;
  let asks = 0;
  return {
    /** With no target, the model that the default agent answers with. */
    readModels: desktopCommand({
      args: z.strictObject({ target: targetArg }),
      run: async ({ target }) => viewOf(await findTarget(deps, target)),
    }),
    /** With `renew`, the ways to replace that provider's credential; an empty name is the default model's. */
    listProviders: desktopCommand({
      args: z.strictObject({ renew: z.string().max(300).optional(), target: targetArg }),
      async run({ renew, target }) {
        const ask = ++asks;
        const listing = await (renew === undefined ? listToChoose(deps, target) : listToRenew(deps, renew));
        if (ask === asks) listed = listing;
        return choicesOf(listing.offers);
      },
    }),
    connectProvider: desktopCommand({
      args: z.strictObject({ way: nameArg, key: secretArg.optional() }),
      writes: connectingProvider,
      async run({ way, key: pasted = '' }, _origin, turn): Promise<void> {
        const [listing, offer] = [listed, listed?.offers.find(({ id }) => id === way)];
        if (!listing || !offer)
          throw new Error(t('That option is no longer available. Open the dialog again.'));
        const key = offer.kind === 'key' ? keyIn(pasted, 'key') : undefined;
        if (key) {
          deps.redactor.remember(key);
          await requireKeychain(deps);
        }
        turn.keep(
          attempts.run(offer.group, (dialogue) =>
            connectProvider(deps, trials, turn, { ...listing, offer, key }, dialogue),
          ),
        );
      },
    }),
    removeFallback: desktopCommand({
      args: z.strictObject({ agentId: agentArg, model: z.string().max(1000) }),
      writes: () => configTurn(t('A fallback is being removed.')),
      async run({ agentId, model }, _origin, turn) {
        if ('target' in deps.gateway) throw fallbacksAreRemote();
        await findTarget(deps, { agentId, role: 'fallback' });
        return removeFallback({ deps, turn }, agentId, model);
      },
    }),
    answerPrompt: desktopCommand({
      args: z.strictObject({
        id: nameArg,
        text: secretArg.optional(),
        picks: z.array(z.number().int()).max(500).optional(),
      }),
      run: ({ id, ...answer }) => attempts.answer(id, answer),
    }),
    openSignIn: desktopCommand({ run: attempts.openPage }),
    closeAttempt: desktopCommand({ run: attempts.close }),
  };
}
