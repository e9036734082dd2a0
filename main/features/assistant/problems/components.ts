// A model that is lacking, a plugin that did not load, and a source that cannot be read.
import { t } from '../../../../common/i18n.ts';
import { button, stepToRun } from '../../../../common/problems.ts';
import type { Reading } from '../../../../common/reading.ts';
import { nameOf } from '../../../../common/text.ts';
import { readingProblems } from '../../../runtime/resource.ts';
import { causeWords, terminalAdvice } from '../causes.ts';
import type { ComponentsState } from '../components.ts';
import type { RunsState } from '../runs.ts';
import { checkNow, chooseModel, route, type AssistantProblem } from './wording.ts';

function pluginProblem({ id, error }: ComponentsState['brokenPlugins'][number]): AssistantProblem {
  const name = nameOf(id);
  return {
    id: `plugin:${name}`,
    severity: 'attention',
    title: t('The plugin {name} did not load', { name }),
    cause: error,
    fix: button('reload', t('Retry'), 'reloadPlugin', { id }),
    nextStep: t('Update or disable it with “openclaw plugins”, then restart the gateway.'),
    route,
    notice: { key: `plugin:${name}` },
  };
}

export function componentProblems(
  { lacksModel, brokenPlugins }: ComponentsState,
  { failures, answeredAt }: RunsState,
): AssistantProblem[] {
  const isToldAlready = failures.some(({ extent, cause }) => extent === 'agent' && cause === 'no-model');
  const { title, advice } = causeWords('no-model');
  // A model may run on another program's login, which the list does not show. Only a run settles it.
  const doubt = {
    id: 'no-model',
    severity: 'advice',
    headline: true,
    title,
    cause: advice,
    nextStep: terminalAdvice('no-model'),
    fix: chooseModel(),
    alternative: checkNow(),
    route,
  } as const;
  return [
    ...(lacksModel && answeredAt === null && !isToldAlready ? [doubt] : []),
    ...brokenPlugins.map(pluginProblem),
  ];
}

export const unreadProblems = (readings: Reading[]): AssistantProblem[] =>
  readingProblems(readings, {
    id: 'assistant',
    unread: t('Still reading the assistant’s status…'),
    unreadable: t('The assistant’s status cannot be read'),
    retry: { name: 'readAssistant', args: {} },
    nextStep: stepToRun('clawtray logs gateway'),
    route,
  });
