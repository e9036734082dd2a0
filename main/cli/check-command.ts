// `clawtray check`: tests the path to an answer, and names the step that is broken.
import { t } from '../../common/i18n.ts';
import { checkStepLabel } from '../../common/wording/assistant.ts';
import type { CheckStep } from '../features/assistant/check.ts';
import { UsageError, json, type CliCommand } from './command.ts';
import { print, printJson } from './output.ts';
import { showProgress } from './progress.ts';

function asLine({ id, ok, detail }: CheckStep): string {
  const verdict = ok === null ? t('not tried') : ok ? t('ok') : t('failed');
  return `${checkStepLabel(id).padEnd(11)} ${verdict.padEnd(10)} ${detail}`.trimEnd();
}

export const checkCommand: CliCommand = {
  about: () => t('Test whether the assistant can answer a message'),
  details: () => [
    t('Tests the gateway, the connection, the model, the chat channels and the agents, in that order.'),
    t('It makes a small model call for each agent that it tests. Exits with 1 if a step fails.'),
  ],
  examples: ['check', 'check --agent main'],
  syntax: '[--agent ID | --all] [--json]',
  flags: {
    agent: { value: 'ID', about: () => t('Call this agent’s model') },
    all: { about: () => t('Call the model of every agent') },
    json,
  },
  async run({ call, flags }) {
    if (flags.agent && flags.all) throw new UsageError(t('Give either --agent or --all, not both.'));
    showProgress(t('Testing the gateway, the model and the chat channels…'));
    const { steps } = await call('check', {
      agent: flags.agent as string | undefined,
      all: flags.all as true | undefined,
    });
    const broken = steps.find(({ ok }) => ok === false);
    if (flags.json) printJson({ ok: !broken, failed: broken?.id ?? null, steps });
    else print(...steps.map(asLine));
    return broken ? 1 : 0;
  },
};
