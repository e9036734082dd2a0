// `trials.json`: the provider that is being tried. What was set up for it is taken back if it fails or Clawtray is cut off.
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { disposeAll, watchField, watchPart } from '../../../common/observable.ts';
import { stepToRun } from '../../../common/problems.ts';
import { nameOf } from '../../../common/text.ts';
import type { Turn, TurnRequest } from '../../../common/turn.ts';
import { storedValue } from '../../base/stored.ts';
import { isIncludeRefusal } from '../../openclaw/config/inline.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import { configTurn, editingConfig } from '../../runtime/lock.ts';
import { workerSchema } from '../../runtime/operation.ts';
import { includeAgain, inline } from './includes.ts';
import type { ModelsDeps } from './index.ts';
import { undoTrial } from './undo.ts';

const names = z.array(z.string());
const entry = z.object({
  provider: z.string(),
  /** These three matter only in a journal with no `before`, which is of a key alone. */
  scope: z.object({ agentId: z.string().optional() }),
  isNew: z.boolean(),
  settings: z.array(z.object({ path: names, value: z.json().optional() })),
  before: z
    .object({
      /** The config, in the history. */
      snapshot: z.string(),
      /** The ids of each agent's auth profiles. */
      profiles: z.array(z.tuple([z.string(), names])),
      keychain: names,
    })
    .optional(),
  footprint: z.object({ providers: names, agents: names, paths: z.array(names) }).optional(),
  /** The model that is tried, where no key is what it is about. */
  model: z.string().optional(),
  /** The gateway goes on with a wizard whose client has gone. */
  wizard: z.string().optional(),
  /** The config as it was before its included sections were written out, and when that was. */
  inlined: z.object({ snapshot: z.string(), at: z.number() }).optional(),
});
export type TrialEntry = z.output<typeof entry>;

const record = z.object({ trials: z.array(entry), worker: workerSchema });

/** A person may be signing in, so nothing waits for it. */
export const connectingProvider = (): TurnRequest => ({
  ...configTurn(t('A provider is being connected.')),
  refuses: true,
});

/** Each is told before the step that it is about. */
export interface Trial {
  touches(more: { providers?: string[]; paths?: string[][] }): void;
  follows(wizard: string): void;
  tries(model: string): void;
  /** Has the gateway write its config. If the includes are in its way, `again` runs while they are written out. */
  writes<T>(task: () => Promise<T>, again?: () => Promise<T>): Promise<T>;
}

/** For a gateway elsewhere, whose config is out of reach. */
export const NO_TRIAL: Trial = { touches() {}, follows() {}, tries() {}, writes: (task) => task() };

export interface Trials {
  during<T>(
    turn: Turn,
    about: { provider: string; profiles: [agentId: string, ids: string[]][] },
    task: (trial: Trial) => Promise<T>,
  ): Promise<T>;
  recover(turn: Turn): Promise<void>;
  stop(): void;
}

export function openTrials(deps: ModelsDeps): Trials {
  const { gateway, config, keychain, alerts, editor, history, keys } = deps;
  const { link } = gateway;
  const file = storedValue(join(deps.profileHome, 'trials.json'), record, { trials: [] }, alerts.warn);
  const current = (): TrialEntry => file.get().trials[0]!;
  const note = (fields: Partial<TrialEntry>): void => file.update({ trials: [{ ...current(), ...fields }] });

  async function keepConfig(role: 'trial' | 'inlined'): Promise<string> {
    const id = history.keep(config.reload(), 'replaced');
    history.pin(role, id);
    await history.flush();
    return id;
  }

  async function endInlining(turn: Turn): Promise<void> {
    const { inlined } = current();
    if (inlined) await includeAgain(deps, turn, await history.load(inlined.snapshot), inlined.at);
    note({ inlined: undefined });
  }

  const trialWith = (turn: Turn): Trial => ({
    touches({ providers = [], paths = [] }) {
      const known = current().footprint!;
      note({
        footprint: {
          ...known,
          providers: [...known.providers, ...providers],
          paths: [...known.paths, ...paths],
        },
      });
    },
    follows: (wizard) => note({ wizard }),
    tries: (model) => note({ model }),
    async writes(task, again = task) {
      try {
        // It gives the comments back at once, and not only when the attempt is over.
        return await editor.during(turn, [['meta']], task);
      } catch (error) {
        if (!isIncludeRefusal(error) || current().inlined) throw error;
      }
      note({ inlined: { snapshot: await keepConfig('inlined'), at: Date.now() } });
      try {
        await inline(deps, turn, config.get());
        return await again();
      } finally {
        await endInlining(turn);
      }
    },
  });

  const operation = deps.operations.add<TrialEntry[]>({
    id: 'provider-unfinished',
    turn: editingConfig,
    file,
    journal: {
      // They are of this computer's gateway.
      get: () => (file.get().trials.length && !('target' in gateway) ? file.get().trials : null),
      set(trials) {
        file.update({ trials: trials ?? [] });
        if (!trials) for (const role of ['trial', 'inlined'] as const) history.pin(role, undefined);
      },
    },
    isReady: () => isConnected(link),
    async settle({ turn }, [one], failure) {
      const steps = { ...trialWith(turn), endInlining: () => endInlining(turn) };
      if ((await undoTrial(deps, turn, one!, steps)) && !failure)
        alerts.raise(
          one!.model
            ? t('The switch to {model} was undone', { model: nameOf(one!.model) })
            : t('The key for {provider} was not saved', { provider: nameOf(one!.provider) }),
          t(
            'The test of the new model did not finish, so the previous model is still in use. Choose it again.',
          ),
          'status',
        );
    },
    describe: ([first]) => ({
      title: t('The test of a key for {provider} did not finish', { provider: nameOf(first!.provider) }),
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
    async during(turn, { provider, profiles }, task) {
      const before = { snapshot: await keepConfig('trial'), profiles, keychain: keys.entries() };
      const footprint = { providers: [], agents: profiles.map(([agentId]) => agentId), paths: [] };
      const first = { provider, scope: {}, isNew: false, settings: [], before, footprint };
      return operation
        .run(turn, [first], () => task(trialWith(turn)))
        .catch((error) => {
          // A move to the keychain says that of its own part.
          const putBack = t('All changes were undone.');
          const cause = operation.failure();
          const outcome = cause
            ? t('Undoing the changes also failed. Clawtray will try again: {cause}', { cause })
            : putBack;
          throw new Error(`${messageOf(error).replace(putBack, '').trim()} ${outcome}`, { cause: error });
        });
    },
    stop,
  };
}
