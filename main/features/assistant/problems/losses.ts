// Advice about what an agent has lost: a tool, a server, a skill, a part of its instructions.
import { t } from '../../../../common/i18n.ts';
import { stepToRun } from '../../../../common/problems.ts';
import { nameOf } from '../../../../common/text.ts';
import type { Loss } from '../verdicts/losses.ts';
import type { FailingTool } from '../verdicts/tools.ts';
import { about, dismiss, inDashboard, route, type AssistantProblem, type Household } from './wording.ts';

export function toolProblem(
  household: Household,
  { agent, name, failures, isUnavailable, words, runs }: FailingTool,
): AssistantProblem {
  const title = isUnavailable
    ? t('The tool {name} is unavailable', { name })
    : t('The tool {name} keeps failing', { name });
  return {
    id: `tool:${nameOf(agent)}/${name}`,
    severity: 'advice',
    ...about(household, [agent], title),
    cause: [words, t('Failed calls since it last worked: {count}.', { count: failures })]
      .filter(Boolean)
      .join('\n'),
    fix: inDashboard(runs.at(-1)!),
    alternative: dismiss(`tool:${agent}/${name}`),
    nextStep: stepToRun('clawtray logs gateway'),
    route,
  };
}

export function lossProblem(
  household: Household,
  { id, agent, name: given, server, words }: Loss,
): AssistantProblem {
  const name = given && nameOf(given);
  const title = !name
    ? t('OpenClaw skipped part of an agent’s setup')
    : server
      ? t('The MCP server “{name}” did not start', { name })
      : t('OpenClaw skipped or shortened “{name}”', { name });
  return {
    id: server ? `mcp:${name}` : `skipped:${id}`,
    severity: 'advice',
    ...about(household, [agent], title),
    cause: server ? `${words}\n${t('Agents still answer, but cannot use this server’s tools.')}` : words,
    fix: dismiss(`loss:${id}`),
    nextStep: server
      ? t('Correct mcp.servers in the config, or start what it connects to.')
      : stepToRun('clawtray logs gateway'),
    route,
  };
}
