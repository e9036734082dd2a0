// Which chat channels the config asks for, and what in it keeps a plugin from loading. The rules are OpenClaw's.
import { entriesOf, get, isTree, valueAt, type Json, type Tree } from '../../base/json.ts';
import { DEFAULT_ACCOUNT, accountKeys, hasLogin } from './channel-accounts.ts';
import type { Edit } from './edit.ts';

const NOT_CHANNELS = ['defaults', 'modelByChannel'];

const sections = (config: Tree): [string, Tree][] =>
  entriesOf(config.channels).flatMap(([id, section]) =>
    isTree(section) && !NOT_CHANNELS.includes(id) ? [[id, section] as [string, Tree]] : [],
  );

export const enabledChannels = (config: Tree): string[] =>
  sections(config).flatMap(([id, section]) =>
    section.enabled !== false && Object.keys(section).length ? id : [],
  );

export const hasAccount = (config: Tree, channel: string): boolean =>
  accountKeys(config, channel).length > 0 || hasLogin(config, channel, DEFAULT_ACCOUNT);

/** Those that have an account, and `enabled: false`. */
export const switchedOffChannels = (config: Tree): string[] =>
  sections(config).flatMap(([id, { enabled }]) => (enabled === false && hasAccount(config, id) ? id : []));

export type PluginBlock = 'plugins-off' | 'denied' | 'disabled' | 'not-allowed';

const listAt = (config: Tree, name: string): Json[] => [get(config, `plugins.${name}`) ?? []].flat();
const names = (id: string) => (entry: Json) => String(entry).trim().toLowerCase() === id.toLowerCase();

/** Each with the edit that lifts it. A channel that comes with OpenClaw needs no place in `plugins.allow`. */
export function blocksOn(config: Tree, id: string, isBundled: boolean): [PluginBlock, Edit][] {
  const [allow, deny] = [listAt(config, 'allow'), listAt(config, 'deny')];
  const enabled = ['plugins', 'entries', id, 'enabled'];
  const all: [boolean, PluginBlock, Edit][] = [
    [get(config, 'plugins.enabled') === false, 'plugins-off', [['plugins', 'enabled'], true]],
    [deny.some(names(id)), 'denied', [['plugins', 'deny'], deny.filter((entry) => !names(id)(entry))]],
    [valueAt(config, enabled) === false, 'disabled', [enabled, true]],
    [
      !isBundled && allow.length > 0 && !allow.some(names(id)),
      'not-allowed',
      [
        ['plugins', 'allow'],
        [...allow, id],
      ],
    ],
  ];
  return all.flatMap(([holds, block, edit]) => (holds ? [[block, edit] as [PluginBlock, Edit]] : []));
}
