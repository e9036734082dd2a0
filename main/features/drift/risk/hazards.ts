// What `openclaw security audit` calls critical. Most are a combination of settings, so the whole config is looked at.
import { posix } from 'node:path';
import { t } from '../../../../common/i18n.ts';
import { entriesOf, get, isTree, type Json, type Tree } from '../../../base/json.ts';
import { agentsOf } from '../../../openclaw/config/agents.ts';
import { places, textsOf } from './places.ts';
import { mayUse, sandboxModeOf } from './tools.ts';

export interface Hazard {
  /** Where a change can bring it about. */
  causes: RegExp;
  says(): string;
}

/** The config, as the checks ask about it. */
interface Setup {
  config: Tree;
  at(dotted: string): Json | undefined;
  /** Not bound to loopback. */
  isOnNetwork: boolean;
  /** That, or served through Tailscale. */
  isReachable: boolean;
  /** Some channel lets anyone in. */
  isOpen: boolean;
}

/** Each text that it gives is one instance, so that a second is news although the first was accepted. */
type Finds = (setup: Setup, agent: Json) => boolean | string[];

interface Check extends Hazard {
  finds: Finds;
  /** It is asked for the defaults and for each agent. */
  byAgent: boolean;
}

const check = (causes: string, says: () => string, finds: Finds): Check => ({
  causes: places(causes),
  says,
  finds,
  byAgent: false,
});
const agentCheck = (causes: string, says: () => string, finds: Finds): Check => ({
  ...check(causes, says, finds),
  byAgent: true,
});

const EXPOSURE = 'gateway.bind gateway.tailscale.mode';
const OPENNESS = 'channels.**.dmPolicy|groupPolicy channels.**.dm.policy';
const TOOLS =
  '**.tools.profile|allow|alsoAllow|deny **.tools.byProvider|sandbox.** agents.**.sandbox.mode agents.list agents.entries.*';

const REFUSED_OVER_HTTP =
  /^(exec|spawn|shell|fs_(write|delete|move)|apply_patch|terminal|portal|sessions_(spawn|send)|conversations_\w+|automations|cron|gateway|plugins|nodes|computer|mobile_ui|openclaw)$/i;
const HARMLESS_ON_NODES = /^(canvas\.|device\.(info|status)$|system\.notify$|camera\.list$)/;
const KEPT_FROM_SANDBOX =
  /^\/(private(\/var)?|var|home(\/[^/]+)?|Users(\/[^/]+)?)?$|^\/((private\/)?(etc|var\/run)|proc|sys|dev|root|boot|run)(\/|$)|\/\.(aws|cargo|config|docker|gnupg|netrc|npm|ssh)(\/|$)|docker\.sock$/;
const LARGEST_SMALL_MODEL = 300;

function hasOpenPolicy(section: Json | undefined): boolean {
  if (!isTree(section)) return false;
  const isOpen = [section.groupPolicy, section.dmPolicy ?? get(section, 'dm.policy')].includes('open');
  return isOpen || Object.values(section).some(hasOpenPolicy);
}

function credentialOf({ at }: Setup): Json | undefined {
  const mode = at('gateway.auth.mode') ?? (at('gateway.auth.password') === undefined ? 'token' : 'password');
  return mode === 'none' ? undefined : at(`gateway.auth.${mode === 'token' ? 'token' : 'password'}`);
}

const isProxied = ({ at }: Setup): boolean => at('gateway.auth.mode') === 'trusted-proxy';
const hasHooks = ({ at }: Setup): boolean => at('hooks.enabled') === true;

/** By the billions of parameters in its name, such as `8b`. */
export function isSmallModel(name: string): boolean {
  const sizes = [...name.matchAll(/(?<![a-z\d])[a-z]?(\d{1,6}(?:\.\d{1,6})?)b(?![a-z\d])/gi)].map(
    ([, size]) => Number(size),
  );
  return sizes.some((size) => size > 0) && sizes.every((size) => size <= LARGEST_SMALL_MODEL);
}

function smallModelsOf({ config, at }: Setup, agent: Json): string[] {
  const model = agent === null ? get(config, 'agents.defaults.model') : get(agent, 'model');
  const names = isTree(model) ? [...textsOf(model.primary), ...textsOf(model.fallbacks)] : textsOf(model);
  const aliased = (name: string): string =>
    entriesOf(at('agents.defaults.models')).find(
      ([, entry]) => String(get(entry, 'alias')).toLowerCase() === name.toLowerCase(),
    )?.[0] ?? name;
  return names.map(aliased).filter(isSmallModel);
}

function webToolsOf({ at }: Setup): string[] {
  const hasSearchKey =
    entriesOf(at('tools.web.search')).some(([key]) => key !== 'enabled') ||
    entriesOf(at('plugins.entries')).some(([, entry]) => get(entry, 'config.webSearch'));
  const allowed = textsOf(at('plugins.allow'));
  const hasBrowser =
    ['browser.enabled', 'plugins.enabled', 'plugins.entries.browser.enabled'].every(
      (key) => at(key) !== false,
    ) &&
    !textsOf(at('plugins.deny')).includes('browser') &&
    (!allowed.length || allowed.includes('browser'));
  const isOn = {
    web_search: at('tools.web.search.enabled') ?? hasSearchKey,
    web_fetch: at('tools.web.fetch.enabled') !== false,
    browser: hasBrowser,
  };
  return Object.entries(isOn).flatMap(([tool, on]) => (on ? tool : []));
}

function runsAnything({ config }: Setup, agent: Json): boolean {
  const securityOf = (exec: Json | undefined): Json | undefined => get(exec, 'mode') ?? get(exec, 'security');
  return (securityOf(get(agent, 'tools.exec')) ?? securityOf(get(config, 'tools.exec'))) === 'full';
}

function escapesOf({ config }: Setup, agent: Json): string[] {
  const docker = get(agent ?? get(config, 'agents.defaults'), 'sandbox.docker');
  function sourceOf(bind: string): string {
    const [source] = bind.replace(/^[A-Za-z]:/, '').split(':');
    return posix.normalize(source!.replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
  }
  return [
    ...textsOf(get(docker, 'binds'))
      .map(sourceOf)
      .filter((source) => KEPT_FROM_SANDBOX.test(source)),
    ...textsOf(get(docker, 'network')).filter((network) => /^(host$|container:)/i.test(network)),
    ...['seccompProfile', 'apparmorProfile'].filter((key) =>
      /^unconfined$/i.test(textsOf(get(docker, key)).join()),
    ),
  ];
}

// prettier-ignore
const CHECKS: Check[] = [
  check(`${EXPOSURE} gateway.auth.** gateway.controlUi.enabled`, () => t('Authentication is off. Anything that can reach the gateway can control it.'), (setup) =>
    !isProxied(setup) && !credentialOf(setup) && [setup.isOnNetwork ? ['network'] : [], setup.isReachable ? ['reachable'] : [], setup.at('gateway.auth.allowTailscale') === false ? ['anonymous'] : [], setup.at('gateway.controlUi.enabled') === false ? [] : ['dashboard']].flat()),
  check('gateway.auth.**', () => t('The gateway’s credential was removed or made short enough to guess.'), (setup) =>
    typeof credentialOf(setup) === 'string' && /^(undefined|null|)$/.test(String(credentialOf(setup)).trim())),
  check(`${EXPOSURE} gateway.tools.allow`, () => t('HTTP callers on the network can use tools that control this computer.'), ({ at, isOnNetwork }) =>
    (isOnNetwork || at('gateway.tailscale.mode') === 'funnel') && textsOf(at('gateway.tools.allow')).filter((tool) => REFUSED_OVER_HTTP.test(tool))),
  check('gateway.bind gateway.controlUi.enabled|allowedOrigins|dangerously*', () => t('The dashboard is reachable from the network, and is not limited to websites that you have listed.'), ({ at, isOnNetwork }) => {
    const origins = textsOf(at('gateway.controlUi.allowedOrigins')).filter(Boolean);
    const believesHost = at('gateway.controlUi.dangerouslyAllowHostHeaderOriginFallback') === true;
    const namesNone = !origins.length && !believesHost && at('gateway.controlUi.enabled') !== false;
    return isOnNetwork && [believesHost && 'host', namesNone && 'none', origins.includes('*') && 'any'].filter((found) => found !== false);
  }),
  check('gateway.bind|allowRealIpFallback|trustedProxies gateway.auth.mode', () => t('A client can fake its network address.'), (setup) =>
    setup.at('gateway.allowRealIpFallback') === true && (setup.isOnNetwork || (isProxied(setup) && textsOf(setup.at('gateway.trustedProxies')).some((proxy) => !/^(127\.0\.0\.1(\/32)?|::1(\/128)?)$/.test(proxy))))),
  check('gateway.bind discovery.mdns.mode', () => t('The gateway announces details of this computer to the whole network.'), ({ at, isOnNetwork }) =>
    isOnNetwork && at('discovery.mdns.mode') === 'full'),
  check('gateway.auth.** gateway.trustedProxies', () => t('A proxy handles sign-in, but the gateway does not check which proxy or which user it is.'), (setup) =>
    isProxied(setup) && ['gateway.trustedProxies', 'gateway.auth.trustedProxy.userHeader'].filter((key) => !textsOf(setup.at(key)).join(''))),
  check('gateway.auth.**', () => t('Every user of the proxy becomes an administrator without your approval.'), (setup) =>
    isProxied(setup) && setup.at('gateway.auth.trustedProxy.deviceAutoApprove.enabled') === true && textsOf(setup.at('gateway.auth.trustedProxy.deviceAutoApprove.scopes')).includes('operator.admin')),
  check(`${EXPOSURE} gateway.nodes.commands.**`, () => t('The gateway is on the network, and can use a device’s camera, screen, messages or other private data.'), ({ at, isReachable }) =>
    isReachable && textsOf(at('gateway.nodes.commands.allow')).filter((name) => !HARMLESS_ON_NODES.test(name) && !textsOf(at('gateway.nodes.commands.deny')).includes(name))),
  check('hooks.enabled|token gateway.auth.mode|token|password', () => t('The webhook token is the same as the gateway’s token, so every webhook sender can control the gateway.'), (setup) =>
    hasHooks(setup) && credentialOf(setup) !== undefined && textsOf(setup.at('hooks.token')).join() === textsOf(credentialOf(setup)).join()),
  check('hooks.enabled|path', () => t('The webhook path covers every URL of the gateway.'), (setup) =>
    hasHooks(setup) && textsOf(setup.at('hooks.path')).join() === '/'),
  check(`${EXPOSURE} hooks.enabled|allow*`, () => t('Webhook senders on the network can choose the agent or the conversation.'), (setup) => {
    const [agents, choosesSession] = [setup.at('hooks.allowedAgentIds'), setup.at('hooks.allowRequestSessionKey') === true];
    const anySession = choosesSession && !textsOf(setup.at('hooks.allowedSessionKeyPrefixes')).join('');
    return hasHooks(setup) && setup.isReachable && [(!agents || textsOf(agents).includes('*')) && 'agent', choosesSession && 'session', anySession && 'any'].filter((found) => found !== false);
  }),
  check('tools.elevated.**', () => t('Anyone who can message your assistant can run commands outside the sandbox.'), ({ at }) =>
    at('tools.elevated.enabled') !== false && entriesOf(at('tools.elevated.allowFrom')).flatMap(([channel, senders]) => (textsOf(senders).includes('*') ? channel : []))),
  check(`${OPENNESS} tools.elevated.enabled`, () => t('Anyone can message your assistant, and elevated commands are on.'), ({ at, isOpen }) =>
    isOpen && at('tools.elevated.enabled') !== false),
  agentCheck(`${OPENNESS} **.tools.exec.mode|security agents.list`, () => t('Anyone can message your assistant, and it runs any command without asking.'), (setup, agent) =>
    setup.isOpen && runsAnything(setup, agent)),
  agentCheck(`${OPENNESS} ${TOOLS}`, () => t('Anyone can message your assistant, and it can run commands outside a sandbox.'), ({ config, isOpen }, agent) =>
    isOpen && sandboxModeOf(config, agent) !== 'all' && ['exec', 'process'].filter((tool) => mayUse(config, agent, tool))),
  agentCheck(`${OPENNESS} ${TOOLS}`, () => t('Anyone can message your assistant, and it can change the gateway or schedule jobs.'), ({ config, isOpen }, agent) =>
    isOpen && ['automations', 'gateway', 'plugins'].filter((tool) => mayUse(config, agent, tool))),
  agentCheck('agents.**.sandbox.docker.** agents.list', () => t('The sandbox has access to this computer, so it no longer isolates anything.'), escapesOf),
  agentCheck(`agents.**.model.** agents.defaults.models.** tools.web.** browser.enabled plugins.** ${TOOLS}`, () => t('A small model can read web pages, and a malicious page can easily mislead it.'), (setup, agent) =>
    smallModelsOf(setup, agent).flatMap((model) => webToolsOf(setup).filter((tool) => mayUse(setup.config, agent, tool, model)))),
];

function setupOf(config: Tree): Setup {
  const at = (dotted: string): Json | undefined => get(config, dotted);
  const isOnNetwork = (at('gateway.bind') ?? 'loopback') !== 'loopback';
  const isReachable = isOnNetwork || (at('gateway.tailscale.mode') ?? 'off') !== 'off';
  return { config, at, isOnNetwork, isReachable, isOpen: hasOpenPolicy(config.channels) };
}

/** The hazards that `after` has and `before` had not. A new agent is held against the defaults from before. */
export function newHazards(before: Tree, after: Tree): Hazard[] {
  const [was, is] = [setupOf(before), setupOf(after)];
  const earlier = new Map(agentsOf(before));
  const agents = [...new Map(agentsOf(after))].map(([id, agent]): [Json, Json] => [
    earlier.get(id) ?? null,
    agent,
  ]);
  return CHECKS.filter(({ finds, byAgent }) =>
    [[null, null] as [Json, Json], ...(byAgent ? agents : [])].some(([old, agent]) => {
      const instances = (found: boolean | string[]): string[] => (found === true ? [''] : found || []);
      const found = instances(finds(is, agent));
      const known = new Set(found.length ? instances(finds(was, old)) : []);
      return found.some((instance) => !known.has(instance));
    }),
  );
}
