// How risky a change is, and the sentence that says why.
import { t } from '../../../common/i18n.ts';
import { SHORTEST_CREDENTIAL, isSecretPath, refOf } from '../../openclaw/config/secret-keys.ts';
import { get, sameJson, valueAt, type Json, type Tree } from '../../openclaw/config/tree.ts';
import type { Difference } from './diff.ts';

export type Severity = 'info' | 'warning' | 'critical';

/** A difference, with the whole config as it is now. */
type Test = (difference: Difference, config: Tree) => boolean;

export interface Rule {
  /** Dotted; `*` is one key and `**` any number. */
  paths: string[];
  when: Test;
  severity: Severity;
  says(): string;
}

const always: Test = () => true;
const isSet: Test = ({ after }) => after !== undefined;
const isRemoved: Test = ({ after }) => after === undefined;
const becomes =
  (...values: Json[]): Test =>
  ({ after }) =>
    values.includes(after!);
const leaves =
  (value: Json): Test =>
  ({ before }) =>
    before === value;
const items = (value: Json | undefined): Json[] => [value ?? []].flat();
const lacking = (list: Json | undefined, other: Json | undefined): Json[] => {
  const known = new Set(items(other).map((item) => JSON.stringify(item)));
  return items(list).filter((item) => !known.has(JSON.stringify(item)));
};
const gains: Test = ({ before, after }) => lacking(after, before).length > 0;
const loses: Test = ({ before, after }) => lacking(before, after).length > 0;
const gainsWildcard: Test = ({ before, after }) =>
  lacking(after, before).some((item) => /^(\w+:)?\*$/.test(String(item).trim()));

/**
 * `order` runs from strict to loose. What an absent key means depends on defaults and on other keys, so
 * removing a strict value and adding any but the strictest both count, as does a value not in the list.
 */
const loosened =
  (...order: string[]): Test =>
  ({ before, after }) => {
    const rank = (value: Json | undefined, absent: number): number =>
      value === undefined
        ? absent
        : order.includes(value as string)
          ? order.indexOf(value as string)
          : order.length;
    return rank(after, order.length - 1) > rank(before, order.length - 2);
  };

const weakerCredential: Test = ({ before, after }) =>
  after === undefined ||
  (typeof after === 'string' &&
    !refOf(after) &&
    after.length < SHORTEST_CREDENTIAL &&
    !(typeof before === 'string' && before.length <= after.length));
const ofExecProvider: Test = ({ path }, config) =>
  valueAt(config, [...path.slice(0, 3), 'source']) === 'exec';
const pluginEnabled: Test = ({ path, after }, config) =>
  after !== undefined && valueAt(config, [...path.slice(0, 3), 'enabled']) !== false;
const opensEveryGroup: Test = ({ path, before, after }) =>
  before === undefined &&
  !(path.at(-1) === 'enabled' && after === false) &&
  path.some((key, at) => key === '*' && ['groups', 'guilds'].includes(path[at - 1]!));
const stillListed: Test = ({ path }, config) => valueAt(config, path.slice(0, 3)) !== undefined;

const rule = (severity: Severity, paths: string, when: Test, says: () => string): Rule => ({
  paths: paths.split(' '),
  when,
  severity,
  says,
});

/** The first rule that fits decides. A change that none fits is `info`. */
// prettier-ignore
export const RULES: Rule[] = [
  rule('critical', '**', becomes('__OPENCLAW_REDACTED__'), () => t('A redaction placeholder was written over the real value.')),
  rule('critical', '**.__proto__.**', isSet, () => t('A key named __proto__ was added, which no real setting uses.')),
  rule('critical', '**', ({ before, after }) => Boolean(refOf(before)) && typeof after === 'string' && !refOf(after), () => t('A secret reference was replaced by a value in plain text.')),
  rule('critical', 'gateway.mode', isRemoved, () => t('gateway.mode is gone, so the gateway will refuse to start.')),
  rule('critical', 'gateway.auth.mode', becomes('none'), () => t('Authentication is off: anything that reaches the gateway controls it.')),
  rule('critical', 'gateway.auth.mode', ({ before, after }) => after !== 'token' && (after !== undefined || before === 'token'), () => t('The gateway’s authentication was weakened.')),
  rule('critical', 'gateway.auth.token gateway.auth.password', (change, config) => weakerCredential(change, config) && (change.after !== undefined || change.path[2] === (get(config, 'gateway.auth.mode') ?? change.path[2])), () => t('The gateway’s credential was removed or made short enough to guess.')),
  rule('critical', 'gateway.auth.allowTailscale gateway.controlUi.dangerouslyDisableDeviceAuth gateway.controlUi.dangerouslyAllowHostHeaderOriginFallback', becomes(true), () => t('The gateway’s authentication was weakened.')),
  rule('critical', 'gateway.auth.trustedProxy.** gateway.auth.identityScopes.** gateway.trustedProxies gateway.nodes.pairing.autoApproveCidrs', gains, () => t('More clients are let in without the usual checks.')),
  rule('critical', 'gateway.tls.enabled', leaves(true), () => t('Connections to the gateway are no longer encrypted.')),
  rule('critical', 'gateway.bind gateway.customBindHost', ({ after }) => after !== undefined && !/^(loopback|localhost|127(\.\d+){3}|::1)$/.test(String(after)), () => t('The gateway can be reached from other computers.')),
  rule('critical', 'gateway.tailscale.mode', becomes('funnel'), () => t('Tailscale Funnel puts the gateway on the public internet.')),
  rule('critical', 'channels.**.dmPolicy channels.**.dm.policy', becomes('open'), () => t('Anyone can message your assistant without pairing.')),
  rule('critical', 'channels.**.groupPolicy', becomes('open'), () => t('Anyone in any group can talk to your assistant.')),
  rule('critical', 'channels.**.allowFrom channels.**.groupAllowFrom channels.**.users commands.allowFrom.* **.tools.elevated.allowFrom.* gateway.controlUi.allowedOrigins', gainsWildcard, () => t('“*” lets everyone in.')),
  rule('critical', 'channels.**.groups.*.** channels.**.guilds.*.**', opensEveryGroup, () => t('“*” lets every group in.')),
  rule('critical', 'channels.**.dmPolicy channels.**.groupPolicy channels.**.allowFrom channels.**.groupAllowFrom gateway.tailscale.mode', ({ before, after }) => lacking(after, before).some((item) => String(item).includes('${')), () => t('A variable now decides who is let in, and it could say “everyone”.')),
  rule('critical', 'commands.ownerAllowFrom', gains, () => t('There is a new command owner, who can change settings and approve commands from chat.')),
  rule('critical', 'channels.**.execApprovals.approvers', gains, () => t('Someone new can approve commands from chat.')),
  rule('critical', '**.tools.exec.mode', loosened('deny', 'allowlist', 'ask', 'auto', 'full'), () => t('More commands can run without your approval.')),
  rule('critical', '**.tools.exec.security', loosened('deny', 'allowlist', 'full'), () => t('More commands can run without your approval.')),
  rule('critical', '**.tools.exec.ask', loosened('always', 'on-miss', 'off'), () => t('More commands can run without your approval.')),
  rule('critical', '**.tools.exec.safeBins **.tools.exec.safeBinTrustedDirs **.tools.exec.pathPrepend **.tools.elevated.allowFrom.* gateway.nodes.commands.allow', gains, () => t('More commands can run without your approval.')),
  rule('critical', '**.tools.elevated.enabled commands.bash', becomes(true), () => t('Commands can be run on this computer from chat.')),
  rule('critical', 'agents.**.sandbox.mode', loosened('all', 'non-main', 'off'), () => t('The sandbox was loosened.')),
  rule('critical', 'agents.**.sandbox.workspaceAccess', ({ before, after }) => after === 'rw' || (after === 'ro' && before !== 'rw'), () => t('The sandbox was loosened.')),
  rule('critical', 'agents.**.sandbox.docker.*', (change, config) => /^(binds|dangerously|network$)/.test(change.path.at(-1)!) && gains(change, config) && change.after !== false && change.after !== 'none', () => t('The sandbox was loosened.')),
  rule('critical', '**.tools.exec.host', ({ before, after }) => before === 'sandbox' || after === 'gateway' || after === 'node', () => t('The sandbox was loosened.')),
  rule('critical', '**.tools.sandbox.tools.allow **.tools.sandbox.tools.alsoAllow', gains, () => t('The sandbox was loosened.')),
  rule('critical', '**.tools.sandbox.tools.deny', loses, () => t('The sandbox was loosened.')),
  rule('critical', '**.tools.fs.workspaceOnly', leaves(true), () => t('The sandbox was loosened.')),
  rule('critical', 'secrets.providers.*.**', ofExecProvider, () => t('A program that OpenClaw runs to fetch secrets is new or changed.')),
  rule('critical', 'plugins.entries.*.enabled', (change, config) => change.after === true || (change.before === false && stillListed(change, config)), () => t('A plugin was added or changed. It runs with all of the gateway’s access.')),
  rule('critical', 'plugins.entries.*.**', pluginEnabled, () => t('A plugin was added or changed. It runs with all of the gateway’s access.')),
  rule('critical', 'plugins.allow plugins.load.paths plugins.installs.**', gains, () => t('A plugin was added or changed. It runs with all of the gateway’s access.')),
  rule('critical', 'plugins.allow', ({ before, after }) => items(before).length > 0 && !items(after).length, () => t('The list of allowed plugins is gone, so any plugin may load.')),
  rule('critical', 'mcp.servers.*.command mcp.servers.*.args mcp.servers.*.url', isSet, () => t('An MCP server, which gives your assistant tools, is new or changed.')),
  rule('critical', '**.baseUrl **.request.proxy.url channels.**.apiRoot gateway.remote.url', isSet, () => t('Your key and your conversations go to a different address.')),

  rule('warning', 'gateway.auth.** gateway.bind gateway.port gateway.mode gateway.tailscale.**', always, () => t('How clients reach the gateway has changed.')),
  rule('warning', 'channels.**.allowFrom channels.**.groupAllowFrom commands.allowFrom.*', gains, () => t('Someone new is allowed to talk to your assistant.')),
  rule('warning', 'channels.**.dmPolicy channels.**.groupPolicy', always, () => t('Who may talk to your assistant has changed.')),
  rule('warning', '**.tools.deny plugins.deny gateway.nodes.commands.deny', loses, () => t('Something that was forbidden is now allowed.')),
  rule('warning', '**', ({ path, before, after }) => isSecretPath(path) && before !== undefined && !sameJson(before, after), () => t('A secret was changed or removed.')),
  rule('warning', '**', isRemoved, () => t('This setting was removed.')),
];
