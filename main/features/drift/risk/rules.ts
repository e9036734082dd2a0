// What each setting means, and so how risky it is to loosen it.
// prettier-ignore
import { t } from '../../../../common/i18n.ts';
import { get, valueAt, type Json } from '../../../base/json.ts';
import { SHORTEST_CREDENTIAL, isSecretPath, refOf } from '../../../openclaw/config/secret-keys.ts';
import {
  SCALE_WORDS,
  address,
  always,
  bans,
  becomes,
  ceiling,
  commandPolicy,
  coversMount,
  coversNothing,
  coversScope,
  coversTool,
  floor,
  gainsEveryone,
  grants,
  guards,
  isLocal,
  limits,
  permits,
  scale,
  when,
  type Seen,
  type Test,
} from './directions.ts';
import { isSmallModel } from './hazards.ts';
import { ROOMS, effective, textsOf } from './places.ts';

export type Severity = 'info' | 'warning' | 'critical';

export interface Rule {
  /** See `places`. */
  paths: string;
  direction: Test;
  /** Of a loosening. A change of unclear direction is a warning, and a calm one is `info`. */
  severity: Severity;
  says?(): string;
}

const ruleOf =
  (severity: Severity) =>
  (paths: string, direction: Test, says?: () => string): Rule => ({ paths, direction, severity, says });
const critical: (paths: string, direction: Test, says: () => string) => Rule = ruleOf('critical');
const warning = ruleOf('warning');
const calm = (paths: string, direction: Test = always('calm')): Rule => ruleOf('info')(paths, direction);

const isPlain = (value: Json | undefined): value is string => typeof value === 'string' && !refOf(value);
/** Once it is gone, nothing is left to loosen. */
const whileSet: Test = ({ after }) => (after === undefined ? 'calm' : 'looser');
const onlyLooser =
  (test: Test): Test =>
  (seen) =>
    test(seen) === 'looser' ? 'looser' : undefined;
const ofKind =
  (isOfKind: (value: unknown) => boolean, test: Test): Test =>
  (seen) =>
    isOfKind(seen.after ?? seen.before) ? test(seen) : undefined;
const ofSwitch = (test: Test): Test => ofKind((value) => typeof value === 'boolean', test);
const ofWord = (test: Test): Test => ofKind((value) => typeof value === 'string', test);
const ofList = (test: Test): Test => ofKind(Array.isArray, test);
const [offUnlessSet, onUnlessSet] = [scale('!false true'), scale('false !true')];

const credential: Test = ({ path, before, after, configs }) => {
  const isOfHooks = path[0] === 'hooks';
  const isInUse = path[2] === (get(configs.after, 'gateway.auth.mode') ?? path[2]);
  if (after === undefined && isOfHooks) return 'unclear';
  if (after === undefined) return isInUse ? 'looser' : 'calm';
  if (!isPlain(after)) return undefined;
  if (isPlain(before) && before.length < 24 && after.length > before.length) return 'calm';
  if (isOfHooks) return undefined;
  if (after.length < SHORTEST_CREDENTIAL)
    return isPlain(before) && before.length <= after.length ? undefined : 'looser';
  return get(configs.before, 'gateway.auth.mode') === 'none' ? 'calm' : undefined;
};

const authMode: Test = ({ before, after }) => {
  if (after === 'trusted-proxy') return 'looser';
  return before === 'none' || before === 'trusted-proxy' || after === 'token' ? 'calm' : 'unclear';
};

const bind: Test = ({ was = 'loopback', is = 'loopback' }) => {
  if (isLocal(String(is)) || (is === 'tailnet' && (was === 'lan' || was === 'auto'))) return 'calm';
  return isLocal(String(was)) || (was === 'tailnet' && is !== 'custom') || is === '0.0.0.0'
    ? 'looser'
    : 'unclear';
};

/** On any other channel, no list of senders can mean everyone. */
const WITH_DM_POLICY =
  /^(discord|feishu|googlechat|imessage|irc|line|matrix|mattermost|msteams|nextcloud-talk|nostr|signal|slack|sms|telegram|whatsapp|zalo|zalouser)$/;

/** An emptied list of a group's members can let everyone in, where an emptied list for direct messages lets nobody. */
const senders: Test = (seen) => {
  const isOfGroup =
    seen.path.at(-1) !== 'allowFrom' ||
    seen.path.some((key, at) => at > 1 && new RegExp(`^(${ROOMS})$`).test(key));
  if (!isOfGroup) return (WITH_DM_POLICY.test(seen.path[1]!) ? grants() : limits())(seen);
  // Narrower than the list for direct messages that it replaces, or else someone new.
  return seen.path.at(-1) === 'groupAllowFrom' && !textsOf(seen.was).length ? grants()(seen) : limits()(seen);
};

/** Neither `messaging` nor `coding` holds the other, but only `coding` runs commands. */
const profile = scale('minimal messaging coding !full');

const groupPolicy = scale('disabled !allowlist open allowall');

/** A list of one's own replaces OpenClaw's, which matters once the sandbox's allow list lets more through. */
const sandboxDenials: Test = (seen) => {
  const { path, was, is, configs } = seen;
  const widened = ['allow', 'alsoAllow'].some((key) => effective(configs.after, path.with(-1, key)));
  if (was === undefined) return widened || !textsOf(is).length ? 'unclear' : 'calm';
  return bans(coversTool)(seen);
};

/** A limit that is weak when it is missing, or has one of these values. */
const confinement: Test = ({ was, is }) => {
  const [had, has] = [was, is].map(
    (value) => Boolean(value) && !/^(unconfined|root|0)\b/.test(String(value)),
  );
  if (had) return has ? 'unclear' : 'looser';
  return has || is === undefined ? 'calm' : 'unclear';
};

const dockerNetwork: Test = ({ was = 'none', is = 'none' }) =>
  is === 'none' || (/^(host$|container:)/.test(String(was)) && is === 'bridge') ? 'calm' : 'looser';

const WEAK_MODEL = /\bhaiku\b|\bgpt-(?![5-9])|\bclaude-(instant|[23]\b|\w+-(3|4(?![.-]([5-9]|\d\d)\b))\b)/i;
const weakModel = when(({ was, is }) =>
  textsOf(is).some((name) => (WEAK_MODEL.test(name) || isSmallModel(name)) && !textsOf(was).includes(name)),
);

const gainsVariable = when(({ before, after }) =>
  textsOf(after).some((item) => item.includes('${') && !textsOf(before).includes(item)),
);
const ofExecProvider = ({ path, configs }: Seen): boolean =>
  valueAt(configs.after, [...path.slice(0, 3), 'source']) === 'exec';

const VARIABLES = 'env|@env.**';
const SENDERS =
  'channels.**.allowFrom|groupAllowFrom|groupSenderAllowFrom|users|dmAllowlist|allowedShips|defaultAuthorizedShips';

const says = {
  auth: () => t('The gateway’s authentication was weakened.'),
  clients: () => t('More clients are let in without the usual checks.'),
  network: () => t('The gateway can be reached from other computers.'),
  talk: () => t('More people or messages reach your assistant.'),
  commands: () => t('More commands can run without your approval.'),
  sandbox: () => t('The sandbox was loosened.'),
  plugin: () => t('A plugin was added or changed. Plugins have all the access that the gateway has.'),
  program: () => t('A program that OpenClaw runs was added or changed, or is now run differently.'),
  tools: () => t('Your assistant can do more than before.'),
  lifted: () => t('Something that was forbidden is now allowed.'),
  guard: () => t('A safeguard was weakened or turned off.'),
  shared: () => t('People or agents can see more of each other’s conversations.'),
  elsewhere: () => t('Your key and your conversations go to a different address.'),
};

/** Tried even on a part that is removed or switched off. */
// prettier-ignore
export const FIRST_RULES: Rule[] = [
  critical('**', when(({ after }) => after === '__OPENCLAW_REDACTED__'), () => t('The real value was overwritten with a redaction placeholder.')),
  critical('**.__proto__.**', when(({ after }) => after !== undefined), () => t('A key named __proto__ was added, which no real setting uses.')),
  critical('**', when(({ path, before, after }) => Boolean(refOf(before)) && isPlain(after) && (isSecretPath(path) || typeof before === 'object')), () => t('A secret reference was replaced by a value in plain text.')),
];

/** The first rule that applies decides. */
// prettier-ignore
export const RULES: Rule[] = [
  // The gateway.
  critical('gateway.mode', when(({ after }) => after === undefined), () => t('gateway.mode is missing, so the gateway will refuse to start.')),
  critical('gateway.auth.mode', becomes('none'), () => t('Authentication is off. Anything that can reach the gateway can control it.')),
  critical('gateway.auth.mode', authMode, says.auth),
  critical('gateway.auth.token|password hooks.token', credential, () => t('The gateway’s credential was removed or made short enough to guess.')),
  critical('gateway.auth.allowTailscale gateway.controlUi.dangerously*', offUnlessSet, says.auth),
  critical('gateway.tls.enabled', scale('true !false'), () => t('Connections to the gateway are no longer encrypted.')),
  critical('gateway.bind|customBindHost', bind, says.network),
  critical('**.tailscale.mode', becomes('funnel'), () => t('Tailscale Funnel puts the gateway on the public internet.')),
  critical('gateway.openclawId.enabled plugins.entries.mcp-relay.enabled', onlyLooser(offUnlessSet), () => t('The gateway can be reached from the internet.')),
  critical('database.engine', always('looser'), () => t('OpenClaw now stores its data somewhere else, including your conversations and who has access.')),
  warning('**.tailscale.mode', scale('!off serve funnel'), says.network),
  warning('discovery.mdns.mode', scale('off !minimal full'), () => t('The gateway announces details of this computer to the whole network.')),
  warning('gateway.auth.rateLimit.maxAttempts', ceiling(10), says.guard),
  warning('gateway.auth.rateLimit.windowMs', floor(60_000), says.guard),
  warning('gateway.auth.rateLimit.lockoutMs', floor(300_000), says.guard),
  warning('gateway.auth.rateLimit.exemptLoopback', onUnlessSet, says.guard),
  critical('gateway.auth.trustedProxy.allowUsers', limits(), says.clients),
  critical('gateway.trustedProxies gateway.nodes.pairing.**.*idrs', grants(), says.clients),
  critical('gateway.auth.identityScopes.* gateway.**.scopes', grants(coversScope), says.clients),
  warning('gateway.roles.**.others', scale('none view suggest write'), says.shared),
  warning('gateway.roles.**.sandbox', scale('required !inherit'), says.sandbox),
  warning('gateway.controlUi.embedSandbox', scale('strict !scripts trusted'), says.sandbox),
  warning('gateway.remote.sshHostKeyPolicy', scale('!strict openssh'), says.guard),
  warning('gateway.remote.tlsFingerprint gateway.http.securityHeaders.* **.docker.seccompProfile|apparmorProfile|user **.browser.cdpSourceRange hooks.defaultSessionKey', confinement, says.guard),

  // Who may talk to the assistant.
  critical(`channels.**.dmPolicy|groupPolicy channels.**.dm.policy gateway.tailscale.mode ${SENDERS}`, gainsVariable, () => t('An environment variable now decides who is allowed in, and it could allow everyone.')),
  critical('channels.**.dmPolicy channels.**.dm.policy', becomes('open'), () => t('Anyone can message your assistant without pairing.')),
  critical('channels.**.groupPolicy', becomes('open', 'allowall'), () => t('Anyone in any group can talk to your assistant.')),
  warning('channels.**.dmPolicy channels.**.dm.policy', scale('disabled allowlist !pairing open'), says.talk),
  warning('channels.**.groupPolicy', (seen) => (seen.is === undefined && seen.was === 'allowlist' ? 'unclear' : groupPolicy(seen)), says.talk),
  critical('channels.**.users', (seen) => (seen.was === undefined ? undefined : gainsEveryone(seen)), () => t('“*” lets everyone in.')),
  critical('channels.**.allowFrom|groupAllowFrom commands.allowFrom.* **.tools.elevated.allowFrom.* accessGroups.*.members.* gateway.controlUi.allowedOrigins', gainsEveryone, () => t('“*” lets everyone in.')),
  critical('commands.ownerAllowFrom', onlyLooser(grants()), () => t('There is a new command owner, who can change settings and approve commands from chat.')),
  warning('commands.ownerAllowFrom commands.allowFrom.*', (seen) => (textsOf(seen.is).length ? grants()(seen) : limits()(seen)), () => t('More people can use chat commands.')),
  critical('channels.**.execApprovals.approvers', grants(), () => t('Someone new can approve commands from chat.')),
  warning(SENDERS, senders, says.talk),
  warning('accessGroups.*.members.* channels.**.*Allowlist', grants(), says.talk),
  warning('channels.**.allowedRoles', limits((entry) => entry === 'all'), says.talk),
  warning('channels.**.webhookHost|httpHost', when(({ is }) => isLocal(String(is)), 'calm')),
  warning('channels.**.toolPolicy', scale('none safe-read-only owner'), says.tools),
  warning('channels.**.roles|groupChannels|allowedSourceIps|allowedChannels|exposeAgents', ofList(limits()), says.talk),
  warning('channels.**.allowBots', scale('!false mentions true'), says.talk),
  warning('channels.**.autoJoin', ofWord(scale('!off allowlist always')), says.talk),
  warning('channels.**.requestPolicy', scale('!code-only friends-of-friends open'), says.talk),
  warning('channels.**.contextVisibility', scale('allowlist allowlist_quote !all'), says.talk),
  warning('channels.**.chatmode', scale('!oncall onchar onmessage'), says.talk),
  warning('channels.**.channelRules.*.mode', scale('!restricted open'), says.talk),
  warning('channels.**.requireMention', guards, says.talk),
  warning('**.dmScope', scale('per-account-channel-peer per-channel-peer per-peer !main'), says.shared),
  warning('**.groupScope', scale('!per-group main'), says.shared),
  warning('session.scope', scale('!per-sender global'), says.shared),
  warning('session.identityLinks.*', grants(), says.shared),
  warning('**.tools.sessions.visibility', scale('self tree agent !all'), says.shared),
  warning('**.sessionToolsVisibility', scale('!spawned all'), says.shared),
  warning('**.sendPolicy|scope.default **.rules.*.action', scale('deny !allow'), says.lifted),
  warning('**.heartbeat.directPolicy', scale('block !allow'), says.lifted),

  // Commands.
  critical('**.tools.exec.mode|security|ask', commandPolicy, says.commands),
  critical('**.tools.exec.safeBins|safeBinTrustedDirs|pathPrepend **.tools.elevated.allowFrom.*', grants(), says.commands),
  critical('commands.bash', offUnlessSet, () => t('Commands can be run on this computer from chat.')),
  critical('**.tools.elevated.enabled', onUnlessSet, () => t('Commands can be run on this computer from chat.')),
  warning('agents.**.elevatedDefault', scale('off ask !on full'), says.commands),
  warning('**.tools.exec.grantExpiryDays **.maxPositional', ceiling(), says.commands),
  warning('**.defaultToolsApprovalMode', scale('prompt !auto approve'), says.commands),
  warning('plugins.**.ask', scale('always on-miss off'), says.commands),
  warning('plugins.**.policy|defaultPolicy', scale('deny approve auto'), says.lifted),
  warning('commands.config|mcp|plugins|debug', offUnlessSet, () => t('More settings can be changed from chat.')),
  warning('commands.restart|text|native|nativeSkills channels.**.configWrites', scale('false !auto true'), () => t('More settings can be changed from chat.')),
  warning('skills.workshop.autonomous.mode plugins.entries.skill-workshop.config.autonomous.mode', scale('off propose auto'), says.tools),
  warning('skills.workshop.approvalPolicy plugins.entries.skill-workshop.config.approvalPolicy', scale('pending auto'), says.tools),
  critical('**.tools.openclaw.autoApproveChanges', ({ was, is }) => (is === false ? 'calm' : is === undefined && was === true ? 'calm' : 'looser'), () => t('An agent can change OpenClaw’s settings without asking.')),
  warning('cron.**.delivery.**', always('looser'), () => t('Jobs now send their results to a different place by default.')),
  warning('wizard.accessMode', scale('guarded full'), says.tools),

  // The sandbox.
  critical('agents.**.sandbox.mode', scale('all non-main !off'), says.sandbox),
  critical('**.tools.exec.host', ({ was = 'auto', is = 'auto' }) => (is === 'sandbox' || (is === 'auto' && was !== 'sandbox') ? 'calm' : was === 'sandbox' || was === 'auto' ? 'looser' : 'unclear'), says.sandbox),
  critical('agents.**.sandbox.**.dangerously*', offUnlessSet, says.sandbox),
  critical('agents.**.sandbox.workspaceAccess', scale('!none ro rw'), says.sandbox),
  warning('agents.**.sandbox.scope', scale('session !agent shared'), says.sandbox),
  critical('agents.**.sandbox.**.binds', grants(coversMount), says.sandbox),
  critical('agents.**.sandbox.**.network', dockerNetwork, says.sandbox),
  warning('agents.**.sandbox.docker.capDrop', ({ was = ['ALL'], is = ['ALL'], ...seen }) => bans((entry) => entry === 'ALL')({ ...seen, was, is }), says.sandbox),
  warning('agents.**.sandbox.docker.pidsLimit|memory|memorySwap|cpus agents.**.ulimits.**', ceiling(), says.sandbox),
  critical('**.tools.fs.workspaceOnly', scale('true !false'), says.sandbox),
  warning('**.workspaceOnly|readOnlyRoot', guards, says.sandbox),
  warning('**.noSandbox', offUnlessSet, says.sandbox),
  warning('nodeHost.workerRuns.isolation', scale('container none'), says.sandbox),
  warning('**.projectSettingsPolicy', scale('ignore !sanitize trusted'), says.guard),

  // Tools, plugins and other programs.
  calm('agents.**.contextPruning.**'),
  warning('**.tools.profile **.byProvider.*.profile', profile, says.tools),
  critical('**.tools.sandbox.tools.alsoAllow', grants(coversTool), says.sandbox),
  critical('gateway.nodes.commands.allow', grants(coversNothing), says.commands),
  warning('gateway.tools.allow **.alsoAllow', grants(coversTool), says.tools),
  critical('**.tools.sandbox.tools.deny', sandboxDenials, says.sandbox),
  critical('**.tools.sandbox.tools.allow', ({ was = ['group:fs', 'exec', 'process', 'sessions_*', 'session_status', 'subagents'], ...seen }) => (seen.is === undefined ? 'unclear' : limits(coversTool)({ ...seen, was })), says.sandbox),
  warning('gateway.nodes.commands.deny', bans(coversNothing), says.lifted),
  critical('plugins.allow', when(({ was, is }) => textsOf(was).length > 0 && !textsOf(is).length), () => t('The list of allowed plugins was removed, so any plugin can load.')),
  warning('**.allow|toolsAllow **.toolFilter.include', ofList(limits(coversTool)), says.tools),
  warning('**.deny|exclude', ofList(bans(coversTool)), says.lifted),
  warning('agents|channels.**.skills hooks.allowedAgentIds', ofList(limits(coversNothing, true)), says.tools),
  warning('hooks.allowedSessionKeyPrefixes', limits((entry, item) => item.startsWith(entry)), says.clients),
  warning('skills.allowBundled acp.allowedAgents **.urlAllowlist|allowedDomains|allowModels|allowProfiles|allowedHosts|agentFilter|sessionFilter secrets.providers.*.allowlist|trustedDirs', limits(), says.lifted),
  critical('plugins.entries.*.enabled', when(({ before, after }) => after === true || (before === false && after === undefined)), says.plugin),
  critical('plugins.entries.*', when(({ before }) => before === undefined), says.plugin),
  critical('plugins.load.paths hooks.internal.load.extraDirs', grants(), says.plugin),
  critical('plugins.installs.**', whileSet, says.plugin),
  critical('**.mcp.servers.*.command|args', whileSet, () => t('An MCP server was added or changed. It gives your assistant tools.')),
  critical('**.mcp.servers.*.url', address, () => t('An MCP server was added or changed. It gives your assistant tools.')),
  critical('secrets.providers.*.source|command|args|env.**', when(ofExecProvider), () => t('A program that OpenClaw runs to fetch secrets is new or changed.')),
  calm('secrets.providers.*.source', when(({ before, after }) => before === undefined && after !== 'exec', 'calm')),
  critical(`${VARIABLES}.NODE_OPTIONS|NODE_PATH|NODE_TLS_*|NODE_EXTRA_CA_CERTS|LD_*|DYLD_*|PATH|BASH_ENV|*_BASE_URL|HTTP_PROXY|HTTPS_PROXY|ALL_PROXY|http_proxy|https_proxy|all_proxy`, whileSet, () => t('This variable decides which code runs, or where your keys are sent.')),
  calm(`${VARIABLES}.LANG|LANGUAGE|LC_*|TZ|TERM|NO_COLOR|FORCE_COLOR`),
  calm('browser.extraArgs', when((seen) => grants(coversNothing)(seen) === 'calm', 'calm')),
  calm('gateway.tls.autoGenerate'),
  warning('**.command|args|mcpCommand|mcpArgs|extraArgs|setupCommand|installCommand|executablePath|cliPath|extensionPath|shell|transformsDir|module|opBin **.docker|browser.image **.containerImage', (seen) => (seen.path.includes('customCommands') ? 'calm' : seen.after === undefined ? 'unclear' : 'looser'), says.program),

  // Where data goes, and what is recorded.
  critical('**.baseUrl|apiRoot|apiBaseUrl|homeserver **.request.proxy.url gateway.remote.url', address, says.elsewhere),
  warning('**.url|*Url|endpoint|*Endpoint channels.**.proxy', (seen) => (/^(avatar|activity)/.test(seen.path.at(-1)!) ? 'calm' : address(seen)), () => t('Data goes to, or comes from, a different address.')),
  warning('agents.**.model agents.**.model|imageModel.primary|fallbacks agents.**.imageModel', weakModel, () => t('The model is now an older or smaller one, which a stranger’s message can mislead more easily.')),
  warning('security.audit.suppressions', grants(coversNothing), () => t('A finding of OpenClaw’s security audit is now hidden.')),
  warning('security.installPolicy.targets', ({ was = ['skill', 'plugin'], is = ['skill', 'plugin'], ...seen }) => bans()({ ...seen, was, is }), says.guard),
  warning('logging.redactPatterns', (seen) => (seen.was === undefined ? 'unclear' : bans(coversNothing)(seen)), says.guard),
  warning('logging.audit.messages', scale('all direct !off'), says.guard),
  warning('logging.audit.* security.installPolicy.enabled secrets.egressProxy.enabled proxy.enabled **.loopDetection|botLoopProtection.enabled', guards, says.guard),
  warning('diagnostics.otel.enabled|captureContent diagnostics.cacheTrace.enabled telemetry.enabled update.auto.enabled memory.**.rememberAcrossConversations|sessionMemory', offUnlessSet),
  warning('update.channel', scale('extended-stable !stable beta dev')),
  warning('**.systemPrompt|prompt|instructions|messageTemplate', always('looser'), () => t('Your assistant’s instructions have changed.')),

  // Secrets.
  calm('**', when(({ path, before, after }) => isSecretPath(path) && isPlain(before) && Boolean(refOf(after)), 'calm')),
  warning('**', when(({ path, before }) => isSecretPath(path) && before !== undefined && typeof before !== 'boolean'), () => t('A secret was changed or removed.')),

  // What would pass for looks or pace, and is not.
  warning('**.mentionPatterns', ofList(grants(coversNothing)), says.talk),
  warning('**.maxRedirects', ceiling(3), says.guard),
  warning('**.grantTtlHours|maxEventsPerWindow|maxAgents', ceiling(), says.guard),
  warning('logging.level', becomes('silent', 'fatal'), says.guard),
  warning('**.tools.exec.reviewer.model|thinking.** **.headers.* **.agentRuntime|compaction.id|provider agents.**.skipBootstrap|contextInjection talk.agentId talk.realtime.brain **.unmentionedInbound', always('unclear')),
  warning('**.followSymlinks|useTrustedEnvProxy|customPlugins|preserveFunnel|includeAttachments|spawnSessions|updateHostKeys|sshVerify channels.**.implicitMentions.*', ofSwitch(permits), () => t('This was turned off, and may now be on.')),
  warning('gateway.nodes.browser.mode', scale('off manual !auto'), says.tools),
  warning('channels.**.execApprovals.enabled **.codeMode.enabled', scale('false auto true'), says.tools),
  warning('channels.**.inlineButtons', scale('off dm group !allowlist all'), says.talk),

  // Looks and pace, wherever they occur.
  calm('**.tts|streaming|markdown|heartbeatVisibility|autoPresence|autoTopicLabel|replyToModeByChatType|healthMonitor|tabCleanup|snapshotDefaults|identity|marker|prune|environment|toolSearch|stream.** channels.**.profile.* skills.limits.*', when(({ path }) => !/^(identity|environment)$/.test(path.at(-1)!), 'calm')),
  calm('**.name|label|description|comment|title|slug|displayName|responsePrefix|messagePrefix|replyToMode|replyStyle|renderMode|threadReplies|ackReaction*|reaction*|typing*|linkPreview|unfurl*|suppressEmbeds|richMessages|sendReadReceipts|errorPolicy|silentErrorReplies|joinIntro|*elcomeCard|activity|activityType|status|headless|readability|language|userAgent|notifyOn*|commandHighlighting|thinking|preferBrew|watch|communityInvite|autoSelectFamily|dnsResultOrder|autoThread*|echo*|supportsParallelToolCalls|customCommands'),
  calm('**', when(({ path, before, after }) => typeof (after ?? before) === 'number' && !/(port|id|depth|perMinute)$/i.test(path.at(-1)!), 'calm')),

  // Any other setting, by its name.
  warning('**.dangerously*|*nsafe*|*nsecure*', ofSwitch(offUnlessSet), says.guard),
  warning('**.require^*|strict^*|*Only|sslVerify|tls|encryption|daveEncryption|verify*', ofSwitch(guards), says.guard),
  warning('**.blocked^*|deny^*|denied^*|required^*', ofList(bans()), says.lifted),
  warning('**.allow^*|allowed^*|allowlist|trusted^*|bypass^*|extra^*|passEnv|*Roots|*Hosts|presets|targets', ofList(grants()), says.lifted),
  calm('ui|messages|talk|wizard|telemetry|attachments|surfaces|worktreeAcceleration|update|diagnostics|memory.** logging.level|console*|max* models.catalogRefresh.enabled session.reset*|maintenance|threadBindings|notifyOnCreate.**'),
  calm('models.providers.*.models|params|api|region.** agents.**.*odel|*odels|params|compaction|startupContext|silentReply|humanDelay|blockStreaming*|activeHours|contextLimits|groupChat.** agents.**.thinkingDefault|verboseDefault|reasoningDefault|fastModeDefault|toolProgressDetail|userTimezone|imageQuality|skipOptional*|every|lightContext'),
  warning('**.enabled|*Enabled|allow|allow^*|auto^* channels.**.actions|tools|intents.*', ofSwitch(permits), () => t('This was turned off, and may now be on.')),
];

/** The values that these rules tell apart, and other common choices. They are the only texts that are stored readable. */
export const WORDS: ReadonlySet<string> = new Set([
  ...SCALE_WORDS,
  ...`* local remote loopback lan tailnet custom token password trusted-proxy sandbox gateway node host bridge env file exec
    store default silent fatal error warn info debug trace low medium high hybrid light dark system`.split(
    /\s+/,
  ),
]);
