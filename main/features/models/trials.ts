// `trials.json`: the keys that are being tried. What was set up for one is taken back if it fails or Clawtray is cut off.
import { join } from 'node:path';
import { z } from 'zod';
import { t } from '../../../common/i18n.ts';
import { disposeAll, watchField, watchPart } from '../../../common/observable.ts';
import { stepToRun } from '../../../common/problems.ts';
import { nameOf } from '../../../common/text.ts';
import type { Turn, TurnRequest } from '../../../common/turn.ts';
import { sameJson, valueAt, type Path } from '../../base/json.ts';
import { storedValue } from '../../base/stored.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { configTurn, editingConfig } from '../../runtime/lock.ts';
import { workerSchema } from '../../runtime/operation.ts';
import { PLACEHOLDER, removeProfile } from './direct-key.ts';
import type { ModelsDeps } from './index.ts';

const trial = z.object({
  provider: z.string(),
  scope: z.object({ agentId: z.string().optional() }),
  /** A profile is made for the key. */
  isNew: z.boolean(),
  /** Those that the trial may change, as they were. None holds a secret. */
  settings: z.array(z.object({ path: z.array(z.string()), value: z.json().optional() })),
});
type Trial = z.output<typeof trial>;

const record = z.object({ trials: z.array(trial), worker: workerSchema });

/** A person may be signing in, so nothing waits for it. */
export const connectingProvider = (): TurnRequest => ({
  ...configTurn(t('A provider is being connected.')),
  refuses: true,
});

export interface Trials {
  during(turn: Turn, about: Omit<Trial, 'settings'>, paths: Path[], task: () => Promise<void>): Promise<void>;
  recover(turn: Turn): Promise<void>;
  stop(): void;
}

export function openTrials(deps: ModelsDeps): Trials {
  const { gateway, config, keychain, alerts, editor, keys } = deps;
  const { link } = gateway;
  const file = storedValue(join(deps.profileHome, 'trials.json'), record, { trials: [] }, alerts.warn);

  /** Whether there was anything to take back. */
  async function takeBack(turn: Turn, { provider, scope, isNew, settings }: Trial): Promise<boolean> {
    const made = (await keys.profilesWith(turn, PLACEHOLDER)).filter((id) => id.startsWith(`${provider}:`));
    // It was never made, or has a real key by now, which the model may depend on.
    if (isNew && !made.length) return false;
    const { value: now } = config.reload();
    const edits = settings.flatMap(({ path, value }): Edit[] => {
      const present = valueAt(now, path);
      const isOurs = path[0] === 'auth' ? !present : JSON.stringify(present ?? '').includes(`"${provider}/`);
      return isOurs && !sameJson(present, value) ? [[path, value]] : [];
    });
    if (edits.length) await editor.set(turn, edits);
    for (const id of isNew ? made : []) await removeProfile({ turn, link, editor, scope, provider }, id);
    return isNew || edits.length > 0;
  }

  const operation = deps.operations.add<Trial[]>({
    id: 'provider-unfinished',
    turn: editingConfig,
    file,
    journal: {
      // They are of this computer's gateway.
      get: () => (file.get().trials.length && !('target' in gateway) ? file.get().trials : null),
      set: (trials) => file.update({ trials: trials ?? [] }),
    },
    isReady: () => isConnected(link),
    async settle({ turn }, trials, failure) {
      for (const one of trials)
        if ((await takeBack(turn, one)) && !failure)
          alerts.raise(
            t('The key for {provider} was not kept', { provider: nameOf(one.provider) }),
            t('Its trial did not finish, so the model is as it was before. Give the key again.'),
            'status',
          );
    },
    describe: ([first]) => ({
      title: t('The trial of a key for {provider} did not finish', { provider: nameOf(first!.provider) }),
      nextStep: stepToRun('clawtray restart gateway'),
      route: { page: 'status' },
    }),
  });
  const stop = disposeAll(
    watchPart(link.state, ({ phase, session }) => phase === 'connected' && session, operation.retry),
    watchField(keychain.state, 'status', operation.retry),
  );

  return {
    recover: operation.recover,
    during(turn, about, paths, task) {
      const settings = paths.map((path) => ({ path: [...path], value: valueAt(config.value(), path) }));
      return operation.run(turn, [{ ...about, settings }], task);
    },
    stop,
  };
}
