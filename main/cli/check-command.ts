// `clawtray check`: tests the path to an answer, and names the step that is broken.
import { t } from '../../common/i18n.ts';
import { checkStepLabel } from '../../common/wording/assistant.ts';
import type { CheckStep } from '../features/assistant/check.ts';
import { misuse, print, printJson, type CliCommand } from './command.ts';

function asLine({ id, ok, detail }: CheckStep): string {
  const verdict = ok === null ? t('not tried') : ok ? t('ok') : t('failed');
  return `${checkStepLabel(id).padEnd(11)} ${verdict.padEnd(10)} ${detail}`.trimEnd();
}

export const checkCommand: CliCommand = {
  usage: 'check [--agent ID | --all] [--json]',
  about: () =>
    t('Test the path to an answer, with one small model call for an agent; exit 1 names the broken step'),
  flags: { json: 'boolean', agent: 'string', all: 'boolean' },
  async run({ call, flags }) {
    if (flags.agent === '' || (flags.agent && flags.all)) throw misuse(checkCommand.usage);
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
