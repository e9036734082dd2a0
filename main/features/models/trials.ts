// `trials.json`: the keys that are being tried. What was set up for one is taken back if it fails or Clawtray is cut off.
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import { observable, watchPart, type Watched } from '../../../common/observable.ts';
import { queue } from '../../../common/tasks.ts';
import { nameOf, safeLine } from '../../../common/text.ts';
import { sameJson, valueAt, type Path } from '../../base/json.ts';
import { stored } from '../../base/stored.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import { isConnected } from '../../openclaw/connection/connection.ts';
import type { Given } from '../given.ts';
import type { ModelsNeeds } from './connect.ts';
import { PLACEHOLDER, removeProfile } from './direct-key.ts';

const trial = z.object({
  provider: z.string(),
  scope: z.object({ agentId: z.string().optional() }),
  /** A profile is made for the key. */
  isNew: z.boolean(),
  /** Those that the trial may change, as they were. None holds a secret. */
  settings: z.array(z.object({ path: z.array(z.string()), value: z.json().optional() })),
});
type Trial = z.output<typeof trial>;

/** What has still to be taken back, with why that failed if it has been tried. */
export interface Leftover {
  provider: string;
  cause: string | null;
}

export interface Trials {
  left: Watched<Leftover | null>;
  during(about: Omit<Trial, 'settings'>, paths: Path[], task: () => Promise<void>): Promise<void>;
  /** Never throws: `left` tells how it went. */
  settle(): Promise<void>;
  stop(): void;
}

export function openTrials(given: Given, { editor, keys }: ModelsNeeds): Trials {
  const { gateway, config, keychain, alerts, redactor } = given;
  const { link } = gateway;
  const schema = z.object({ trials: z.array(trial) });
  const file = stored(join(given.profileHome, 'trials.json'), 1, schema, alerts.warn);
  // They are of this computer's gateway.
  let open = ('target' in gateway ? undefined : file.initial?.trials) ?? [];
  const left = observable<Leftover | null>(
    open[0] ? { provider: nameOf(open[0].provider), cause: null } : null,
  );
  const line = queue();

  function forget(provider: string): void {
    open = open.filter((other) => other.provider !== provider);
    file.saveEventually({ trials: open });
  }

  /** Whether there was anything to take back. */
  async function takeBack({ provider, scope, isNew, settings }: Trial): Promise<boolean> {
    const made = (await keys.profilesWith(PLACEHOLDER)).filter((id) => id.startsWith(`${provider}:`));
    // It was never made, or has a real key by now, which the model may depend on.
    if (isNew && !made.length) return false;
    const { value: now } = config.reload();
    const edits = settings.flatMap(({ path, value }): Edit[] => {
      const present = valueAt(now, path);
      const isOurs = path[0] === 'auth' ? !present : JSON.stringify(present ?? '').includes(`"${provider}/`);
      return isOurs && !sameJson(present, value) ? [[path, value]] : [];
    });
    if (edits.length) await editor.set(edits);
    for (const id of isNew ? made : []) await removeProfile({ link, editor, scope, provider }, id);
    return isNew || edits.length > 0;
  }

  async function takeAllBack(isNews: boolean): Promise<void> {
    let failure = null;
    for (const one of open) {
      const provider = nameOf(one.provider);
      try {
        if ((await takeBack(one)) && isNews)
          alerts.raise(
            t('The key for {provider} was not kept', { provider }),
            t('Its trial did not finish, so the model is as it was before. Give the key again.'),
            'status',
          );
        forget(one.provider);
      } catch (error) {
        failure = { provider, cause: safeLine(messageOf(error), redactor.redact, 300) };
      }
    }
    left.set(failure);
  }

  const settle = (): Promise<void> => line(() => takeAllBack(true));
  const settleIfAble = (): void => void (left.get() && isConnected(link) && settle());
  const disposers = [
    watchPart(link.state, ({ phase, session }) => phase === 'connected' && session, settleIfAble),
    watchPart(keychain.state, ({ status }) => status, settleIfAble),
  ];

  return {
    left,
    settle,
    during: (about, paths, task) =>
      line(async () => {
        const settings = paths.map((path) => ({ path: [...path], value: valueAt(config.value(), path) }));
        const trials = open.some(({ provider }) => provider === about.provider)
          ? open
          : [...open, { ...about, settings }];
        file.save({ trials });
        open = trials;
        try {
          await task();
          forget(about.provider);
        } finally {
          await takeAllBack(false);
        }
      }),
    stop: () => disposers.forEach((dispose) => dispose()),
  };
}
