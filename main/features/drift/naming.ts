// Says whose setting a path is (an agent's, an account's, a plugin's), and what to call the items of a list.
import { channelLabel } from '../../../common/channel-catalog.ts';
import { t } from '../../../common/i18n.ts';
import { MASK } from '../../../common/redact.ts';
import { nameOf } from '../../../common/text.ts';
import { isTree, keysOf, sameJson, textAt, valueAt, type Json, type Path } from '../../base/json.ts';
import { agentName, agentNameIn } from '../../openclaw/config/agents.ts';
import type { Difference } from './diff.ts';
import { compareLists } from './lists.ts';
import type { Masker } from './mask.ts';
import { ROOMS } from './risk/places.ts';

/** How many items of a list a sentence names. */
export const MOST_NAMED = 3;

/** Everything in it is masked. */
export interface Naming {
  /** Such as “Agent “Work””. Absent for a setting of OpenClaw as a whole. */
  owner?: string;
  /** The keys below the owner. */
  setting: Path;
  /** The owner is no longer in the config. */
  isRemoved?: boolean;
  /** For a list of objects, which no sentence could show whole. Names past `MOST_NAMED` are empty. */
  entries?: { added: string[]; removed: string[]; edited: { name: string; fields: string[] }[] };
}

/** The config after the change, and then the one before, which still has what was removed. */
type Configs = [after: Json, before: Json];

/** `title` takes the entry's name. */
interface Owner {
  at: RegExp;
  /** Keys there that are no entry. */
  except?: RegExp;
  title(name: string, keys: Path): string;
}

const channelIn = (keys: Path): string => nameOf(channelLabel(keys[1]!));

/** Each pattern is tried on the keys that lead to an entry, and the first that fits wins. */
const OWNERS: Owner[] = [
  { at: /^(agents\.entries|cron\.agents)$/, title: (name) => t('Agent “{name}”', { name }) },
  { at: /^channels$/, except: /^(defaults|modelByChannel)$/, title: (_name, keys) => channelIn(keys) },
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

const NAME_KEYS = ['name', 'displayName', 'label', 'title'];

const isTelling = (text: string | undefined): boolean => Boolean(text) && text !== MASK;

const ownName = (entry: Json | undefined): string | undefined =>
  NAME_KEYS.map((key) => textAt(entry, key)?.trim()).find(isTelling);

/** The innermost entry around the setting that has a name. */
function ownerOf(path: Path, keys: Path, configs: Configs, masker: Masker): Naming {
  const shown = (name: string): string => nameOf(masker.value(name, []) as string);
  if (path[0] === 'agents' && path[1] === 'defaults' && path.length > 2)
    return { owner: t('Agent defaults'), setting: keys.slice(2) };
  const lengths = Array.from(path.keys(), (at) => path.length - at).slice(0, -1);
  const entryAt = (length: number): Json | undefined =>
    configs.map((config) => valueAt(config, path.slice(0, length))).find(isTree);
  // In a table of headers or of secrets, what goes by `name` is a secret like the rest.
  function ownNameAt(length: number): string | undefined {
    const entry = entryAt(length);
    const names = Object.fromEntries(NAME_KEYS.map((key) => [key, textAt(entry, key) ?? '']));
    return ownName(masker.value(names, path.slice(0, length)));
  }
  const nameAt = (length: number): string => shown(ownNameAt(length) ?? keys[length - 1]!);
  const ownedBy = (owner: string, length: number): Naming => ({
    owner,
    setting: keys.slice(length),
    isRemoved: valueAt(configs[0], path.slice(0, length)) === undefined,
  });
  for (const length of lengths) {
    const known = OWNERS.find(({ at }) => at.test(path.slice(0, length - 1).join('.')));
    if (!known || known.except?.test(path[length - 1]!) || !entryAt(length)) continue;
    const name = known === OWNERS[0] ? shown(agentIn(configs, keys[length - 1]!)) : nameAt(length);
    const isInAccount = path[0] === 'channels' && path[2] === 'accounts' && length > 4;
    const owner = isInAccount
      ? t('{channel} account “{account}”, group “{name}”', {
          channel: channelIn(keys),
          account: nameAt(4),
          name,
        })
      : known.title(name, keys);
    return ownedBy(owner, length);
  }
  // One that no release had when this was written goes by its place.
  const length = lengths.find(
    (at) => entryAt(at) && (TABLE.test(path[at - 2]!) || (at > 2 && ownNameAt(at))),
  );
  if (!length) return { setting: keys };
  const owner = t('“{name}” in {place}', {
    name: nameAt(length),
    place: nameOf(keys.slice(0, length - 1).join('.')),
  });
  return ownedBy(owner, length);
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
        .find(isTelling);
    return name ? t('“{name}”', { name: nameOf(name) }) : t('entry {number}', { number: at + 1 });
  }
  const fieldsOf = (old: Json | undefined, next: Json | undefined): string[] =>
    masker.path(keysOf(old, next).filter((key) => !sameJson(valueAt(old, [key]), valueAt(next, [key]))));
  return {
    added: added.map((at, rank) => (rank < MOST_NAMED ? nameAt(is, at) : '')),
    removed: removed.map((at, rank) => (rank < MOST_NAMED ? nameAt(was, at) : '')),
    edited: edited.map(([from, to], rank) =>
      rank < MOST_NAMED
        ? { name: nameAt(is, to), fields: fieldsOf(was[from], is[to]) }
        : { name: '', fields: [] },
    ),
  };
}

export function namingOf(difference: Difference, before: Json, after: Json, masker: Masker): Naming {
  const { path } = difference;
  return {
    ...ownerOf(path, masker.path(path), [after, before], masker),
    entries: entriesOf(difference, [after, before], masker),
  };
}
