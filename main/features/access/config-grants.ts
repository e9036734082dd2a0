// Senders and command owners that the config names.
import { SUBJECTS } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import type { Turn } from '../../../common/turn.ts';
import { entriesOf, get, isTree, valueAt, type Json, type Path } from '../../base/json.ts';
import { unknownRow } from '../../openclaw/api/shapes.ts';
import { OWNERS } from '../../openclaw/config/approvers.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import { editsToRemove, listAt, nameIn, opensGroups, placeOf } from './config-edits.ts';
import { digestOf, type Grant, type Revocation } from './grant.ts';
import { paragraph, type Plain } from './plain.ts';
import { asOwner, groupOf, personOf, senderTitle } from './senders.ts';
import { inDashboard, placeholder, unknownGrant } from './unknown.ts';

/** Makes the edits that `change` gives for the config as it is then. Absent for another computer's. */
export type ChangeConfig =
  ((turn: Turn, change: (config: Json) => Edit[]) => Promise<string | void>) | undefined;

const LISTS = ['allowFrom', 'groupAllowFrom', 'users'];

/** Of all the config's lists together. Each row costs memory, and a line in the record. */
const MOST_LISTED = 5000;

const DM_POLICIES = ['pairing', 'allowlist', 'open', 'disabled'];
/** What each may be set to. Any other value may let people in who are on no list. */
const POLICIES: [Path, unknown[]][] = [
  [['dmPolicy'], DM_POLICIES],
  [['dm', 'policy'], DM_POLICIES],
  [['groupPolicy'], ['allowlist', 'open', 'disabled']],
];

const isId = (entry: Json): boolean => typeof entry === 'string' || typeof entry === 'number';

/** One id alone counts as a list of one. */
const isList = (value: Json | undefined): boolean => Array.isArray(value) || typeof value === 'string';

const entriesAt = (config: Json, path: Path): string[] =>
  listAt(config, path).filter(isId).map(nameIn).filter(Boolean);

const placesBelow = (value: Json | undefined, path: Path): Path[] =>
  entriesOf(value).flatMap(([key, child]) =>
    isTree(child) ? [[...path, key], ...placesBelow(child, [...path, key])] : [],
  );

/** The group that an entry `accessGroup:NAME` stands for. */
function membersOf(config: Json, entry: string): Json | undefined {
  const name = /^accessGroup:(.+)$/.exec(entry)?.[1];
  return name === undefined ? undefined : (valueAt(config, ['accessGroups', name]) ?? null);
}

const memberNames = (group: Json): string[] =>
  entriesOf(get(group, 'members')).flatMap(([channel, ids]) => [ids].flat().map((id) => `${channel}:${id}`));

export function grantsInConfig(
  config: Json,
  change: ChangeConfig,
  namesByPerson: Map<string, string>,
  plain: Plain,
): Grant[] {
  const dotted = (path: Path): string => plain(path.join('.'), 200);
  const foundAt = (path: Path): string => t('In the config, at {list}.', { list: dotted(path) });

  function revocation(path: Path, entry: string, isLast: boolean): Pick<Grant, 'revoke' | 'warning'> {
    const list = dotted(path);
    if (!change)
      return { revoke: t('On the gateway’s computer, remove it from {list} in the config.', { list }) };
    if (isLast && path !== OWNERS && !placeOf(path).isDirect)
      return {
        revoke: t(
          'Removing the last entry of {list} could let more people in. Edit the group’s settings in the config instead.',
          {
            list,
          },
        ),
      };
    // Working the edits out takes as long as the list is, so it is done only where a policy may change.
    const besides = entry === '*' || isLast ? editsToRemove(config, path, entry).slice(1) : [];
    const settings = besides.map(([at, value]) => `${plain(at.slice(1).join('.'), 100)}: ${value}`);
    const revoke: Revocation = (turn) => change(turn, (now) => editsToRemove(now, path, entry));
    if (settings.length)
      return { revoke, warning: t('Revoking it sets {settings}.', { settings: settings.join(', ') }) };
    const ofOwner = t('If no owner is left, every allowed sender can use chat commands.');
    return { revoke, warning: isLast && path === OWNERS ? ofOwner : undefined };
  }

  function openGroupsAt(path: Path): Grant {
    const setting = [...path, 'groupPolicy'];
    const group = groupOf(path[1]!, placeOf(setting).accountId);
    const settings = `${dotted(setting.slice(1))}: disabled`;
    return {
      kind: 'sender',
      key: ['config', ...setting],
      title: t('Anyone in the channel’s groups'),
      detail: paragraph(t('Allowed in groups or topics on {group}.', { group }), foundAt(path)),
      group,
      chat: { channel: path[1]!, accountId: placeOf(setting).accountId },
      config: {},
      revoke: change
        ? (turn) => change(turn, () => [[setting, 'disabled']])
        : t('To turn it off, set {setting} in the config.', { setting: settings }),
      warning: t('Revoking it sets {settings}.', { settings }),
    };
  }

  let room = MOST_LISTED;
  let unlisted = 0;

  function grantsAt(path: Path): Grant[] {
    const isOwner = path === OWNERS;
    const { accountId, isDirect } = placeOf(path);
    const entries = new Set(entriesAt(config, path));
    const group = isOwner ? undefined : groupOf(path[1]!, accountId);
    const what = isOwner
      ? t('Can change settings and approve commands from chat.')
      : isDirect
        ? t('Allowed to message on {group}.', { group: group! })
        : t('Allowed in groups or topics on {group}.', { group: group! });
    // An owner, or everyone at once, is always worth a row.
    const listed = [...entries].filter((entry) => isOwner || entry === '*' || room-- > 0);
    unlisted += entries.size - listed.length;
    return listed.map((entry): Grant => {
      const person = personOf(isOwner ? entry.split(':')[0]! : path[1]!, entry);
      const title = senderTitle(plain(entry, 200), namesByPerson.get(person));
      const members = membersOf(config, entry);
      const named = members ? memberNames(members) : [];
      const ofMembers =
        named.length > 0 && t('Members: {members}.', { members: plain(named.join(', '), 300) });
      return {
        kind: isOwner ? 'owner' : 'sender',
        key: ['config', ...path, entry],
        title,
        detail: paragraph(what, foundAt(path), ofMembers),
        group,
        powers: (named.length || !members ? named : [members]).map(digestOf),
        subjects: isOwner ? [SUBJECTS.owner(entry)] : [],
        person,
        ...(!isOwner && { chat: { channel: path[1]!, accountId }, asOwner: asOwner(path[1]!, entry) }),
        config: { path: path.join('.') },
        ...revocation(path, entry, entries.size === 1),
      };
    });
  }

  const unknownAt = (path: Path): Grant[] =>
    listAt(config, path)
      .filter((entry) => entry !== null && !isId(entry))
      .map((entry) => {
        const grant = unknownGrant(path === OWNERS ? 'owner' : 'sender', unknownRow(entry), plain);
        return {
          ...grant,
          key: ['config', ...path, 'unknown', digestOf(entry)],
          detail: paragraph(grant.detail, foundAt(path)),
          config: { path: path.join('.') },
        };
      });

  const unknownPoliciesAt = (place: Path): Grant[] =>
    POLICIES.flatMap(([name, known]) => {
      const path = [...place, ...name];
      const value = valueAt(config, path);
      if (value == null || known.includes(value)) return [];
      const title = t('Clawtray cannot tell who is allowed by the policy {value}', {
        value: plain(JSON.stringify(value), 60),
      });
      return {
        kind: 'sender',
        key: ['config', ...path, digestOf(value)],
        title,
        headline: title,
        detail: foundAt(path),
        group: groupOf(path[1]!, placeOf(path).accountId),
        config: {},
        revoke: inDashboard(),
      };
    });

  const places = placesBelow(get(config, 'channels'), ['channels']);
  const lists = places.flatMap((place) => LISTS.map((name) => [...place, name]));
  const grants = [...lists.filter((list) => isList(valueAt(config, list))), OWNERS].flatMap((list) => [
    ...grantsAt(list),
    ...unknownAt(list),
  ]);
  if (unlisted) {
    const title = t('{count} more senders in the config', { count: unlisted });
    const detail = t('Only the first {count} are listed. Changes to the others appear on the Config page.', {
      count: MOST_LISTED,
    });
    grants.push(placeholder('sender', 'config-senders', title, detail));
  }
  return [
    ...grants,
    ...places.flatMap(unknownPoliciesAt),
    ...places.filter((place) => opensGroups(config, place)).map(openGroupsAt),
  ];
}
