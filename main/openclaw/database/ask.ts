// Runs the helper that opens OpenClaw's state database, and words its faults.
import { join } from 'node:path';
import { messageOf } from '../../../common/errors.ts';
import { t } from '../../../common/i18n.ts';
import type { OpenClaw } from '../command.ts';
import type { Answer, Fault, Question } from './contract.ts';

const HELPER_MS = 20_000;

export const askHelper = (openclaw: OpenClaw, bundles: string, question: Question): Promise<Answer> =>
  openclaw
    .helper(join(bundles, 'database.cjs'), { input: JSON.stringify(question), timeoutMs: HELPER_MS })
    .catch((error): Answer => ({ fault: { kind: 'other', words: messageOf(error) } })) as Promise<Answer>;

export function inWords({ kind, words }: Fault, file: string): string {
  const sentences: Record<Fault['kind'], string> = {
    locked: t('OpenClaw’s database is locked by another program. Close that program. ({file})', { file }),
    damaged: t('OpenClaw’s database is damaged ({words}). Run “openclaw doctor”. ({file})', { words, file }),
    layout: t(
      'OpenClaw’s database is in a format that Clawtray does not recognise ({words}), so Clawtray will not change it. Update Clawtray. ({file})',
      { words, file },
    ),
    other: t('OpenClaw’s database cannot be opened: {words} ({file})', { words, file }),
  };
  return sentences[kind];
}
