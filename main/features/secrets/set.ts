// Gives a secret a new value, has it tried where something can, and says what was seen.
import { FieldError } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import type { Finding, MoveReport } from '../../../common/wording/secrets.ts';
import { sameJson, valueAt } from '../../base/json.ts';
import { withKnownAccount } from '../../openclaw/config/channel-accounts.ts';
import { SHORTEST_CREDENTIAL } from '../../openclaw/config/secret-keys.ts';
import type { AddTrier, Triers } from '../secret-trials.ts';
import type { SecretsDeps } from './index.ts';
import { referenceTypes, whyNoReference, type Slot } from './inventory.ts';
import { withSentence, type Mover } from './move.ts';
import { keyAt, type Change, type ReplaceKey } from './provider-keys.ts';

export interface Setter {
  /** Refuses with a `FieldError` for `path` or `value`. */
  set(turn: Turn, path: string, value: string): Promise<MoveReport>;
  addTrier: AddTrier;
}

const isGatewaysOwn = (name: string): boolean => /^gateway\.auth\.(token|password)$/.test(name);

/** A password may begin or end with a space. */
function valueFor(name: string, pasted: string): string {
  const value = /(token|key)$/i.test(name) ? pasted.trim() : pasted;
  if (!value.trim()) throw new FieldError('value', t('Paste the new value.'));
  // Once it is behind a reference, neither drift nor a look at the config would show how weak it is.
  if (isGatewaysOwn(name) && value.length < SHORTEST_CREDENTIAL) {
    const count = SHORTEST_CREDENTIAL;
    throw new FieldError(
      'value',
      t('That value is short enough to guess. Use at least {count} characters.', { count }),
    );
  }
  return value;
}

export function createSetter(
  deps: SecretsDeps,
  mover: Mover,
  change: Change,
  replaceKey: ReplaceKey,
): Setter {
  const { config, gateway, redactor } = deps;
  const triers: Partial<Triers> = {};

  async function slotNamed(name: string, slots: Slot[]): Promise<Slot> {
    const path = withKnownAccount(config.value(), name.split('.'));
    const slot = slots.find((found) => found.name === name) ??
      slots.find((found) => sameJson([...(found.path ?? [])], [...path])) ?? {
        name: path.join('.'),
        path,
        value: valueAt(config.value(), path),
        type: (await referenceTypes(deps))(path),
      };
    const refusal = whyNoReference(slot);
    if (refusal) throw new FieldError('path', `${t('{path} cannot be set.', { path: name })} ${refusal}`);
    return slot;
  }

  /** What can be said of a value that no trial has used. */
  function untried(slot: Slot, { gateway: verdict }: MoveReport): Finding {
    if (verdict !== 'confirmed') return { words: t('The new value has not been tested.'), isSure: false };
    const { authMode } = gateway.state.get();
    return slot.name === `gateway.auth.${authMode}`
      ? {
          words: t('The gateway has loaded the new value, and Clawtray has connected with it.'),
          isSure: true,
        }
      : {
          words: t(
            'The gateway has loaded the new value. Clawtray cannot test it, so check whatever uses it.',
          ),
          isSure: false,
        };
  }

  async function setIn(
    turn: Turn,
    slots: Slot[],
    revision: string,
    name: string,
    pasted: string,
  ): Promise<MoveReport> {
    const slot = await slotNamed(name, slots);
    const value = valueFor(slot.name, pasted);
    const key = keyAt(slot);
    const trial = key
      ? triers.key?.(key.provider, key.place, value)
      : slot.path && (await triers.account?.(slot.path, value));
    const secret = trial?.secret ?? value;
    redactor.remember(secret);
    let finding: Finding | undefined;
    const run = async (): Promise<unknown> => (finding = await trial?.run());
    const moving = key
      ? replaceKey(turn, { slots, revision }, key.place, secret, run)
      : mover.move(turn, revision, [{ slot, secret }], { trial: trial && run });
    const report = await moving.catch(async (error) => {
      const more = await trial?.ended?.(undefined);
      throw more ? withSentence(error, more) : error;
    });
    finding ??= untried(slot, report);
    await trial?.ended?.(finding);
    return { ...report, finding };
  }

  return {
    set: (turn, name, pasted) =>
      change(turn, t('Set {path} to its new value.', { path: name }), (slots, revision) =>
        setIn(turn, slots, revision, name.trim(), pasted),
      ),
    addTrier: (name, trier) => void (triers[name] = trier),
  };
}
