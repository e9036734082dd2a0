// Agents that the config lets change OpenClaw's own settings without asking.
import { t } from '../../../common/i18n.ts';
import { entriesOf, get, valueAt, type Json, type Path } from '../../base/json.ts';
import { agentName } from '../../openclaw/config/agents.ts';
import type { ChangeConfig } from './config-grants.ts';
import type { Grant } from './grant.ts';
import type { Plain } from './plain.ts';

const SETTING = ['tools', 'openclaw', 'autoApproveChanges'];

/** Where it is not set, it goes with commands that run without asking, which have a row of their own. */
export function selfChangeGrants(config: Json, change: ChangeConfig, plain: Plain): Grant[] {
  const places: [Path, string][] = [
    [SETTING, t('Agents may change OpenClaw’s settings without asking')],
    ...entriesOf(get(config, 'agents.entries')).map(([id, agent]): [Path, string] => [
      ['agents', 'entries', id, ...SETTING],
      t('The agent {agent} may change OpenClaw’s settings without asking', {
        agent: plain(agentName(id, agent), 60),
      }),
    ]),
  ];
  return places
    .filter(([path]) => (valueAt(config, path) ?? false) !== false)
    .map(([path, title]) => {
      const list = plain(path.join('.'), 200);
      return {
        kind: 'policy',
        key: ['config', ...path],
        title,
        headline: title,
        detail: t('In the config, at {list}.', { list }),
        config: {},
        revoke: change
          ? (turn) => change(turn, () => [[path, false]])
          : t('To turn it off, set {setting} in the config.', { setting: `${list}: false` }),
      };
    });
}
