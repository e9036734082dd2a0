// Says whose setting a path is (an agent's, an account's, a plugin's), and what to call the items of a list.
import { channelLabel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { nameOf } from '../../../common/text.ts';
import { isTree, keysOf, sameJson, textAt, valueAt, type Json, type Path } from '../../base/json.ts';
import { agentName, agentNameIn } from '../../openclaw/config/agents.ts';
import type { Difference } from './diff.ts';
import { compareLists } from './lists.ts';
import type { Masker } from './mask.ts';
import { ROOMS } from './risk/places.ts';

/** Everything in it is masked. */
export interface Naming {
  /** Such as “Agent “Work””. Absent for a setting of OpenClaw as a whole. */
  owner?: string;
  /** The keys below the owner. */
  setting: Path;
  /** For a list of objects, which no sentence could show whole. */
  entries?: { added: string[]; removed: string[]; edited: { name: string; fields: string[] }[] };
}

/** The config after the change, and then the one before, which still has what was removed. */
type Configs = [after: Json, before: Json];

/** `title` takes the entry's name. */
interface Owner {
  at: RegExp;
  title(name: string, keys: Path): string;
}

const channelIn = (keys: Path): string => nameOf(channelLabel(keys[1]!));

/** Each pattern is tried on the keys that lead to an entry, and the first that fits wins. */
const OWNERS: Owner[] = [
  { at: /^(agents\.entries|cron\.agents)$/, title: (name) => t('Agent “{name}”', { name }) },
  { at: /^channels$/, title: (_name, keys) => channelIn(keys) },
  {
    at: /^channels\.[^.]+\.accounts$/,
    title: (name, keys) => t('{channel} account “{name}”', { channel: channelIn(keys), name }),
  },
  {
    at: new RegExp(`^channels\\..+\\.(${ROOMS})$`),
    title: (name, keys) => t('{channel} group “{name}”', { channel: channelIn(keys), name }),
  },
  { at: /^plugins\.entries$/, title: (name) => t('Plugin “{name}”', { name }) },
  { at: /^skills\.entries$/, title: (name) => t('Skill “{name}”', { name }) },
  { at: /^hooks\.internal\.entries$/, title: (name) => t('Hook “{name}”', { name }) },
  { at: /(^|\.)mcp\.servers$/, title: (name) => t('MCP server “{name}”', { name }) },
  { at: /^models\.providers$/, title: (name) => t('Provider “{name}”', { name }) },
];

/** OpenClaw's own keys for a table whose keys a person chose. */
const TABLE = /^(entries|profiles|providers|servers|definitions|personas|nodes|jobs|models|accessGroups)$/;

const ownName = (entry: Json | undefined): string | undefined =>
  ['name', 'displayName', 'label', 'title'].map((key) => textAt(entry, key)?.trim()).find(Boolean);

/** The innermost entry around the setting that has a name. */
function ownerOf(path: Path, keys: Path, configs: Configs, shown: (name: string) => string): Naming {
  if (path[0] === 'agents' && path[1] === 'defaults' && path.length > 2)
    return { owner: t('Agent defaults'), setting: keys.slice(2) };
  const lengths = Array.from(path.keys(), (at) => path.length - at).slice(0, -1);
  const entryAt = (length: number): Json | undefined =>
    configs.map((config) => valueAt(config, path.slice(0, length))).find(isTree);
  const nameAt = (length: number): string => shown(ownName(entryAt(length)) ?? keys[length - 1]!);
  for (const length of lengths) {
    const known = OWNERS.find(({ at }) => at.test(path.slice(0, length - 1).join('.')));
    if (!known || path[length - 1] === 'defaults' || !entryAt(length)) continue;
    const name = known === OWNERS[0] ? shown(agentIn(configs, keys[length - 1]!)) : nameAt(length);
    return { owner: known.title(name, keys), setting: keys.slice(length) };
  }
  // One that no release had when this was written goes by its place.
  const length = lengths.find(
    (at) => entryAt(at) && (TABLE.test(path[at - 2]!) || (at > 2 && ownName(entryAt(at)))),
  );
  if (!length) return { setting: keys };
  const owner = t('“{name}” in {place}', {
    name: nameAt(length),
    place: nameOf(keys.slice(0, length - 1).join('.')),
  });
  return { owner, setting: keys.slice(length) };
}

const agentIn = (configs: Configs, id: string): string =>
  configs.map((config) => agentNameIn(config, id)).find((name) => name !== id) ?? id;

function entriesOf({ path, before, after }: Difference, configs: Configs, masker: Masker): Naming['entries'] {
  const [was, is] = [before ?? [], after ?? []];
  if (!Array.isArray(was) || !Array.isArray(is) || ![...was, ...is].every(isTree)) return undefined;
  const { added, removed, edited } = compareLists(was, is);
  function nameAt(list: Json[], at: number): string {
    const [item] = masker.value([list[at]!], path) as Json[];
    const [id, agent] = [textAt(item, 'id'), textAt(item, 'agentId')];
    const name =
      (id && path.join('.') === 'agents.list' ? agentName(id, item) : (ownName(item) ?? id)) ??
      (agent && (masker.value(agentIn(configs, agent), []) as string)) ??
      keysOf(item)
        .map((key) => textAt(item, key))
        .find(Boolean);
    return name ? t('“{name}”', { name: nameOf(name) }) : t('entry {number}', { number: at + 1 });
  }
  const fieldsOf = (old: Json | undefined, next: Json | undefined): string[] =>
    masker.path(keysOf(old, next).filter((key) => !sameJson(valueAt(old, [key]), valueAt(next, [key]))));
  return {
    added: added.map((at) => nameAt(is, at)),
    removed: removed.map((at) => nameAt(was, at)),
    edited: edited.map(([from, to]) => ({ name: nameAt(is, to), fields: fieldsOf(was[from], is[to]) })),
  };
}

export function namingOf(difference: Difference, before: Json, after: Json, masker: Masker): Naming {
  const { path } = difference;
  const shown = (name: string): string => nameOf(masker.value(name, []) as string);
  return {
    ...ownerOf(path, masker.path(path), [after, before], shown),
    entries: entriesOf(difference, [after, before], masker),
  };
}
