import { t } from '../../../common/i18n.ts';
import type { ProblemOf } from '../feature.ts';
import type { GlovesCommands } from './commands.ts';
import type { GlovesState } from './gloves.ts';

const route = { page: 'secrets', focus: 'gloves' } as const;
const MOST_NAMED = 5;

/** A daemon that is down, or requests that cannot be read, are the gateway's and the inbox's to report. */
export function glovesProblems({ open, expiring, unreadable }: GlovesState): ProblemOf<GlovesCommands>[] {
  const problems: ProblemOf<GlovesCommands>[] = [];
  if (open) {
    problems.push({
      id: 'gloves-open',
      severity: 'advice',
      title: t('gloves is open to every local program'),
      cause: t('Its daemon has no token, so any process on this computer can read its secrets.'),
      fix: { key: 'protect', label: t('Protect'), command: { name: 'protectGloves', args: {} } },
      route,
      notice: { key: 'gloves-open' },
    });
  }
  if (expiring.length) {
    problems.push({
      id: 'gloves-expiring',
      severity: 'advice',
      title: t('Secrets in gloves expire soon'),
      cause: expiring.slice(0, MOST_NAMED).join(', '),
      route,
      notice: { key: `gloves-expiring:${expiring.at(-1)}` },
    });
  }
  if (unreadable.length) {
    problems.push({
      id: 'gloves-unreadable',
      severity: 'attention',
      title: t('Some of gloves’ files cannot be read'),
      cause: unreadable.slice(0, MOST_NAMED).join('\n'),
      nextStep: t('Fix the file.'),
      route,
      notice: { key: 'gloves-unreadable', afterMs: 5000 },
    });
  }
  return problems;
}
