// `clawtray check`: tests the path to an answer, and names the step that is broken.
import { t } from '../../common/i18n.ts';
import { checkStepLabel } from '../../common/wording/assistant.ts';
import type { CheckStep } from '../features/assistant/check.ts';
import { print, printJson, type CliCommand } from './command.ts';

function asLine({ id, ok, detail }: CheckStep): string {
  const verdict = ok === null ? t('not tried') : ok ? t('ok') : t('failed');
  return `${checkStepLabel(id).padEnd(11)} ${verdict.padEnd(10)} ${detail}`.trimEnd();
}

export const checkCommand: CliCommand = {
  usage: 'check [--json]',
  about: () => t('Test the path to an answer, with one small model call; exit 1 names the broken step'),
  flags: { json: 'boolean' },
  async run({ call, flags }) {
    const { steps } = await call('check', {});
    const broken = steps.find(({ ok }) => ok === false);
    if (flags.json) printJson({ ok: !broken, failed: broken?.id ?? null, steps });
    else print(...steps.map(asLine));
    return broken ? 1 : 0;
  },
};
