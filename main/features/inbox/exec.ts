// Commands that an agent wants to run. One click is for a single plain command, shown as it will run.
import { isDeepStrictEqual } from 'node:util';
import { SUBJECTS, type Claim } from '../../../common/claims.ts';
import { t } from '../../../common/i18n.ts';
import { factsOf, reviewFor, type Reason, type Request, type RequestView } from '../../../common/request.ts';
import { clip, nameOf, visible } from '../../../common/text.ts';
import { approvalGapWords } from '../../../common/wording/access.ts';
import type { Json } from '../../base/json.ts';
import {
  listCommandApprovals,
  resolveApproval,
  type Approval,
  type CommandRequest,
} from '../../openclaw/api/approvals.ts';
import { approvalGap } from '../../openclaw/config/approvers.ts';
import type { Link } from '../../openclaw/connection/connection.ts';
import { argumentsPattern, exactCommandPattern } from '../../openclaw/exact-command.ts';
import { ESCAPED, alterationsIn, answerable, isMasked } from './approval.ts';
import { ranToItsEnd } from './endings.ts';
import { askerName, requestsFrom } from './fields.ts';
import { destroys } from './program-risks.ts';
import { commandsIn, shellRisks, wordsOf } from './shell-syntax.ts';

/** Where systems keep programs, and where version managers do in a home folder. */
const USUAL_FOLDERS = [
  /^(\/(s?bin|usr|opt|snap|nix|System|Library|Applications)|[A-Z]:\/(Windows|Program Files( \(x86\))?))\//i,
  /^(\/root|([A-Z]:)?\/(home|Users)\/[^/]+)\/\.(nvm|volta|asdf|pyenv|rbenv|cargo|rustup|bun|linuxbrew|local\/share\/(fnm|mise))\//i,
];
/** What a program's real file adds to its name, as in `python3.12` and `npm-cli.js`. */
const FILE_ENDING = /^[\d.]*(-cli)?(\.([cm]?js|exe|cmd))?$/;
/** Such letters can make a notification show words in another order than they run in. */
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u;

const unescaped = (text: string): string =>
  text.replace(ESCAPED, (mark, hex: string) => (hex === 'A' ? '\n' : mark.replace(/./g, '_')));

/** OpenClaw wraps every command for a node in a shell, so there it is the inside that counts. */
function shellLine({ command, nodeId }: CommandRequest): string {
  const line = unescaped(command);
  const words = wordsOf(line) ?? [];
  const wrapped = nodeId && words.length === 3 && words[0] === '/bin/sh' && /^-l?c$/.test(words[1]!);
  return wrapped ? words[2]! : line;
}

/** The arguments that will run, where they are not the command's own words. */
function otherArguments({ command, commandArgv, systemRunPlan }: CommandRequest): string | undefined {
  const argv = systemRunPlan?.argv ?? commandArgv;
  // They come unmasked, and would give away a secret that the gateway hid in the command.
  if (!argv?.length || isMasked(command)) return undefined;
  const same = isDeepStrictEqual(argv, wordsOf(unescaped(command)));
  return same ? undefined : visible(clip(JSON.stringify(argv), 16_384));
}

/** Whether the file that will run is the one that a person would take the command's first word for. */
function isExpected(file: string, program: string): boolean {
  const path = file.replaceAll('\\', '/');
  const name = path.slice(path.lastIndexOf('/') + 1).toLowerCase();
  const usual = USUAL_FOLDERS.some((folder) => folder.test(path)) && !path.includes('/../');
  return (
    file === program ||
    (usual && name.startsWith(program.toLowerCase()) && FILE_ENDING.test(name.slice(program.length)))
  );
}

function gatewayFindings({ commandAnalysis: analysis, warningText }: CommandRequest): Reason[] {
  const flags = analysis?.warningLines?.length ? analysis.warningLines : (analysis?.riskKinds ?? []);
  const warnings = [...flags, ...(warningText?.split('\n') ?? [])].filter((line) => line.trim());
  return [
    analysis && analysis.commandCount > 1 && t('It runs several commands, or one in the background.'),
    analysis && analysis.commandCount < 1 && t('Clawtray cannot tell how a shell would run this command.'),
    analysis && analysis.nestedCommandCount > 0 && t('It has one command nested inside another.'),
    ...warnings.map((line) => t('OpenClaw warns: {warning}', { warning: visible(line) })),
  ];
}

function describeCommand(
  request: CommandRequest,
  nameOfNode: (id: string) => string,
  config: Json,
): Omit<RequestView, 'expiresAt'> {
  const { command, agentId, cwd, host, nodeId, envKeys, resolvedPath } = request;
  const line = shellLine(request);
  const [program = '', ...args] = wordsOf(line) ?? [];
  const argv = otherArguments(request);
  const agent = askerName(config, agentId);
  const folder = visible(cwd ?? t('unknown'));
  const machine = nodeId ? nameOfNode(nodeId) : host && nameOf(host);
  const surprise = resolvedPath && !isExpected(resolvedPath, program) ? resolvedPath : undefined;
  const circumstances = [
    machine && machine !== 'gateway' && t('on {machine}', { machine }),
    t('in {folder}', { folder }),
    surprise && t('runs {file}', { file: visible(surprise) }),
  ];
  const written = [command, cwd, surprise].join(' ');
  const risks = shellRisks(line);
  if (surprise && !risks.length && destroys([surprise, ...args]))
    risks.push(t('“{program}” deletes, overwrites or stops something.', { program: nameOf(surprise) }));
  return {
    kind: 'exec',
    title: nodeId
      ? t('{agent} wants to run a command on a node', { agent })
      : t('{agent} wants to run a command', { agent }),
    detail: `${visible(command)} (${circumstances.filter(Boolean).join(', ')})`,
    // The mark tells a line break, which starts another command, from a line that merely wraps.
    quote: visible(command).replace(/⏎|\\u\{A\}/g, '$&\n'),
    facts: factsOf(
      [t('Working folder'), folder],
      [t('Agent'), agent],
      [t('Runs on'), machine],
      [t('Program'), resolvedPath && visible(resolvedPath)],
      [t('Arguments'), argv],
      [t('Variables set'), visible(envKeys?.join(', ') ?? '')],
    ),
    review: reviewFor(
      visible(written) !== written && t('The command has line breaks or hidden characters.'),
      ...alterationsIn(written),
      ...risks,
      Boolean(envKeys?.length) && t('It sets environment variables, which can change what a command does.'),
      argv && t('The arguments that will run differ from the command as written.'),
      RIGHT_TO_LEFT.test(command) &&
        t('It has right-to-left text, which may be displayed in a different order than it runs.'),
      ...gatewayFindings(request),
    ),
  };
}

/** “Always allow” stores a job's standing grant, the exact command, or an entry for each program in it. */
function lastingClaims({ id, request }: Approval<CommandRequest>): Claim[] {
  const command = unescaped(request.command);
  const words = command.split(/[\s;&|()'"]+/).slice(0, 200);
  const withArguments = commandsIn(command).map((argv) => argumentsPattern(argv.slice(1), request.cwd ?? ''));
  const names = [exactCommandPattern(command), withArguments, request.resolvedPath ?? [], words]
    .flat()
    .filter(Boolean);
  const programs = request.nodeId
    ? []
    : names.map((name) => SUBJECTS.program(request.agentId ?? 'main', name));
  return [SUBJECTS.approval(id), ...new Set(programs)].map((subject) => ({ subject }));
}

/** Why OpenClaw will not wait for an answer to it, if `config` shows that. */
function whyUnawaited(
  { turnSourceChannel, turnSourceAccountId }: CommandRequest,
  config: Json,
): string | undefined {
  const gap =
    config && turnSourceChannel && approvalGap(config, turnSourceChannel, turnSourceAccountId ?? undefined);
  return gap ? approvalGapWords(turnSourceChannel, gap.cause) : undefined;
}

/** `config` is null for a gateway elsewhere. */
export async function listCommands(
  link: Link,
  nameOfNode: (id: string) => string,
  config: Json = null,
): Promise<Request[]> {
  return requestsFrom(await listCommandApprovals(link), {
    kind: 'exec',
    describe(approval) {
      const request = answerable(
        link,
        'exec',
        approval,
        describeCommand(approval.request, nameOfNode, config),
      );
      const cause = whyUnawaited(approval.request, config);
      return {
        ...request,
        facts: [...request.facts, ...factsOf([t('OpenClaw will not wait'), cause])],
        claims: ({ always }) => (always ? lastingClaims(approval) : []),
        async lookUpEnding() {
          const ending = await request.lookUpEnding!();
          const { sessionKey, turnSourceChannel } = approval.request;
          if (ending?.resolution !== 'cancelled' || !sessionKey || !turnSourceChannel) return ending;
          // It is the outcome that tells, for the channels that have no rule here.
          const wasUnawaited =
            (await ranToItsEnd(link, approval.id, sessionKey).catch(() => undefined)) ?? Boolean(cause);
          return wasUnawaited ? { ...ending, wasUnawaited, reason: cause ?? ending.reason } : ending;
        },
      };
    },
    deny: (id) => resolveApproval(link, 'exec', id, 'deny'),
  });
}
