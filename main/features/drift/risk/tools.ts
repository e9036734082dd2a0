// Which tools an agent may use, as OpenClaw works it out, for the tools that its audit asks about.
import { get, type Json } from '../../../base/json.ts';
import { textsOf } from './places.ts';

const ALIASES = new Map([
  ['bash', 'exec'],
  ['apply-patch', 'apply_patch'],
  ['cron', 'automations'],
]);
const words = (text: string): string[] => text.split(' ');
const GROUPS = new Map([
  ['group:fs', words('ls read write edit apply_patch')],
  ['group:runtime', words('exec process code_execution secrets')],
  ['group:web', words('web_search web_fetch x_search')],
  ['group:memory', words('memory_search memory_get')],
  ['group:messaging', words('message')],
  ['group:nodes', words('nodes computer mobile_ui')],
  ['group:ui', words('browser screen theme dashboard terminal portal canvas show_widget')],
  ['group:automation', words('heartbeat_respond automations gateway plugins openclaw')],
  ['group:sessions', words('sessions* conversations_* subagents session_status')],
  ['group:openclaw', words('web_search web_fetch browser automations gateway plugins')],
]);
/** Only as far as the audit's tools go. `full`, or none, allows all. */
const PROFILES = new Map([
  ['minimal', words('gateway')],
  ['messaging', words('gateway')],
  ['coding', words('group:fs group:runtime group:web automations gateway plugins')],
]);
const SANDBOX_ALLOWS = words('exec process group:fs');
const SANDBOX_DENIES = words('browser automations gateway');

/** Whether `text` fits a pattern in which `*` is any text. */
export function fitsGlob(pattern: string, text: string): boolean {
  const [first, ...parts] = pattern.split('*') as [string, ...string[]];
  const last = parts.pop();
  if (last === undefined) return pattern === text;
  let at = text.startsWith(first) ? first.length : Infinity;
  for (const part of parts) at = text.includes(part, at) ? text.indexOf(part, at) + part.length : Infinity;
  return text.endsWith(last) && at <= text.length - last.length;
}

const canonical = (name: string): string => ALIASES.get(name.toLowerCase()) ?? name.toLowerCase();

/** Whether an entry of a tool list takes in `tool`. */
export const namesTool = (entry: string, tool: string): boolean =>
  [canonical(entry), ...(GROUPS.get(canonical(entry)) ?? [])].some((pattern) =>
    fitsGlob(pattern, canonical(tool)),
  );

const lists = (entries: string[], tool: string): boolean => entries.some((entry) => namesTool(entry, tool));

/** An empty `allow` allows everything. */
const passes = (allow: string[], also: string[], deny: string[], tool: string): boolean =>
  !lists(deny, tool) &&
  (!allow.length ||
    lists([...allow, ...also], tool) ||
    (tool === 'apply_patch' && lists([...allow, ...also], 'write')));

function passesOwn(policy: Json | undefined, tool: string): boolean {
  const list = (key: string): string[] => textsOf(get(policy, key));
  return passes(list('allow'), list('alsoAllow'), list('deny'), tool);
}

export const sandboxModeOf = (config: Json, agent: Json): Json =>
  get(agent, 'sandbox.mode') ?? get(config, 'agents.defaults.sandbox.mode') ?? 'off';

/** `agent` is its entry in the config. `model` is `provider/name`, where that provider's policy is to count too. */
export function mayUse(config: Json, agent: Json, tool: string, model?: string): boolean {
  /** The agent's own, or else the one for all. */
  const setting = (dotted: string): Json | undefined =>
    get(agent, `tools.${dotted}`) ?? get(config, `tools.${dotted}`);
  const profile = PROFILES.get(String(setting('profile'))) ?? [];
  const own = [get(config, 'tools'), get(agent, 'tools')];
  const forModel = own.map((tools) => {
    const policies = new Map(Object.entries(get(tools, 'byProvider') ?? {}));
    return model && (policies.get(model.toLowerCase()) ?? policies.get(model.toLowerCase().split('/')[0]!));
  });
  if (!passes(profile, textsOf(setting('alsoAllow')), [], tool)) return false;
  if (![...own, ...forModel].every((policy) => passesOwn(policy, tool))) return false;
  if (sandboxModeOf(config, agent) !== 'all') return true;
  const [allow, also, deny] = words('allow alsoAllow deny').map((key) => setting(`sandbox.tools.${key}`));
  const named = [...textsOf(allow), ...textsOf(also)];
  const denied = deny ? textsOf(deny) : SANDBOX_DENIES.filter((name) => !lists(named, name));
  return passes(allow ? textsOf(allow) : SANDBOX_ALLOWS, textsOf(also), denied, tool);
}
