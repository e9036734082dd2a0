// Puts everything back after a move that failed or was interrupted.
import { isDeepStrictEqual } from 'node:util';
import type { Turn } from '../../../common/turn.ts';
import { entriesOf, isTree, valueAt, withValue, type Json, type Path } from '../../base/json.ts';
import { reloadSecrets } from '../../openclaw/api/gateway.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import { readAuthProfiles, writeAuthProfiles } from './auth-store.ts';
import { isConnectedLocally } from './confirm.ts';
import type { SecretsDeps } from './index.ts';
import type { Slot } from './inventory.ts';
import { PROVIDER_PATH, keychainIdOf, keychainRef } from './launcher.ts';
import type { MoveJournal } from './record.ts';

/** Every setting but OpenClaw's stamps, flat, so that emptied sections make no difference. */
function settingsOf(value: Json | undefined, path = ''): [string, Json | undefined][] {
  if (path === '.meta') return [];
  return isTree(value)
    ? entriesOf(value).flatMap(([key, child]) => settingsOf(child, `${path}.${key}`))
    : [[path, value]];
}

/** A section that was made for the setting goes with it, or an account with nothing in it would be left. */
function asBefore(before: Json | undefined, now: Json | undefined, path: Path): Edit {
  const above = path.slice(0, -1);
  const isOursAlone = valueAt(before, above) === undefined && entriesOf(valueAt(now, above)).length === 1;
  return above.length && isOursAlone ? asBefore(before, now, above) : [path, valueAt(before, path)];
}

async function undoConfig(
  turn: Turn,
  { history, config: live, editor }: SecretsDeps,
  journal: MoveJournal,
): Promise<void> {
  const before = await history.load(journal.snapshot);
  const now = live.reload();
  if (now.problem) throw new Error(now.problem.message);
  const written = journal.items.flatMap(({ path, id }) =>
    path && keychainIdOf(valueAt(now.value, path)) === id ? [path] : [],
  );
  const alongside = written.length ? (journal.alongside ?? []) : [];
  const edits = [...written, ...alongside, PROVIDER_PATH].map((path) =>
    asBefore(before.value, now.value, path),
  );
  const undone = edits.reduce<Json | undefined>(
    (tree, [path, value]) => withValue(tree, path, value),
    now.value,
  );
  // The exact bytes go back, but only if nobody else has edited it since.
  if (isDeepStrictEqual(new Map(settingsOf(undone)), new Map(settingsOf(before.value))))
    await editor.replace(turn, before);
  else if (!isDeepStrictEqual(undone, now.value)) await editor.set(turn, edits);
}

/** Puts back what a move wrote. `known` has the old values, which spares a keychain that may be what failed. */
export async function undoMove(
  turn: Turn,
  deps: SecretsDeps,
  journal: MoveJournal,
  known: Slot[],
): Promise<void> {
  const { keychain, gateway } = deps;
  const { step, items } = journal;
  if (step !== 'apply' && step !== 'confirm') return;
  async function formerValue({ id, replacedId }: MoveJournal['items'][number]): Promise<Json | undefined> {
    const [text] = await keychain.get('gateway', [replacedId ?? id]);
    return text && replacedId ? JSON.parse(text) : text;
  }
  const edits = [];
  for (const profile of items.some(({ path }) => !path) ? await readAuthProfiles(deps) : []) {
    const item = items.find(({ id }) => id === keychainIdOf(profile.value));
    if (!item) continue;
    const remembered = known.find(({ name }) => name === item.name)?.value;
    const next = item.previousId ? keychainRef(item.previousId) : (remembered ?? (await formerValue(item)));
    if (next) edits.push({ ...profile, next });
  }
  await writeAuthProfiles(turn, deps, edits);
  await undoConfig(turn, deps, journal);
  if (edits.length && isConnectedLocally(gateway)) await reloadSecrets(gateway.link).catch(() => {});
}
