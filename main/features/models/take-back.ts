// Which settings a try may have changed, and the edits that put them back.
import {
  entriesOf,
  get,
  isTree,
  keysOf,
  sameJson,
  valueAt,
  withValue,
  type Json,
  type Path,
} from '../../base/json.ts';
import { afterEdits, fewestEdits, type Edit } from '../../openclaw/config/edit.ts';
import { providerOf, sectionOf } from '../../openclaw/config/model-chain.ts';

export interface Footprint {
  /** The providers that were tried. */
  providers: string[];
  agents: string[];
  /** Settings that go back whatever they are now. */
  paths: Path[];
  /** Nothing else rewrites a provider that the config has. */
  hasWizard?: boolean;
}

/** OpenClaw names an endpoint `house-2` if there is a `house`. */
export const isAmong = (providers: string[], id: string): boolean =>
  [id, id.replace(/-\d+$/, '')].some((name) => providers.includes(name.trim().toLowerCase()));

const textsIn = (value: Json | undefined): string[] =>
  typeof value === 'object' && value ? Object.values(value).flatMap(textsIn) : [String(value)];

/** Whether a setting names one of our models more often than it did. */
function hasGained(
  before: Json | undefined,
  now: Json | undefined,
  isOurs: (ref: string) => boolean,
): boolean {
  const count = (value: Json | undefined, ref: string): number =>
    textsIn(value).filter((one) => one === ref).length;
  return textsIn(now).some((ref) => isOurs(ref) && count(now, ref) > count(before, ref));
}

function pathsOf(before: Json, now: Json, { providers, agents, paths, hasWizard }: Footprint): Path[] {
  const isOurs = (ref: string): boolean => isAmong(providers, providerOf(ref));
  const below = (section: Path, test: (key: string) => boolean): Path[] =>
    keysOf(valueAt(before, section), valueAt(now, section))
      .filter(test)
      .map((key) => [...section, key]);
  const ofAgents = ['', ...agents]
    .map((id) => sectionOf(now, id))
    .flatMap((section) => [
      // After a kill, the person may have chosen something else by hand.
      ...['model', 'utilityModel']
        .map((key) => [...section, key])
        .filter((path) => hasGained(valueAt(before, path), valueAt(now, path), isOurs)),
      ...below([...section, 'models'], isOurs),
    ]);
  return [
    ...paths,
    ...ofAgents,
    ...below(['models', 'providers'], isOurs).filter((path) => hasWizard || !valueAt(before, path)),
    ...below(['auth', 'order'], isOurs),
    ...below(['auth', 'profiles'], (id) => isOurs(id.split(':')[0]!)),
  ];
}

/** With each section that was made for the setting, and holds nothing else. */
function widened(before: Json, now: Json, path: Path): Path {
  const above = path.slice(0, -1);
  const isAlone = entriesOf(valueAt(now, above)).every(([key]) => key === path.at(-1));
  return above.length && isAlone && valueAt(before, above) === undefined ? widened(before, now, above) : path;
}

/** The edits that give `paths` the values from before. */
export function restoring(before: Json, now: Json, paths: Path[]): Edit[] {
  let undone = now;
  for (const path of paths.filter((one) => !sameJson(valueAt(before, one), valueAt(now, one)))) {
    const top = widened(before, undone, path);
    undone = withValue(undone, top, valueAt(before, top))!;
  }
  return fewestEdits(now, undone);
}

export const takingBack = (before: Json, now: Json, footprint: Footprint): Edit[] =>
  restoring(before, now, pathsOf(before, now, footprint));

const isHollow = (value: Json | undefined): boolean =>
  value === undefined || (isTree(value) && Object.values(value).every(isHollow));

/** Whether `edits` leave no difference but what OpenClaw adds with any write: stamps, migrations and empty sections. */
export function leavesOnlyStamps(before: Json, now: Json, edits: Edit[]): boolean {
  const undone = afterEdits(now, edits);
  const migrated = { allow: keysOf(get(before, 'agents.defaults.models')) };
  return fewestEdits(before, undone).every(
    ([path, value]) =>
      path[0] === 'meta' ||
      (valueAt(before, path) === undefined &&
        (isHollow(value) || (path.at(-1) === 'modelPolicy' && sameJson(value, migrated)))),
  );
}
