import { t } from '../../../../common/i18n.ts';
import { button, reviewButton, stepToRun } from '../../../../common/problems.ts';
import { nameOf } from '../../../../common/text.ts';
import { byHand, outcomeWords, pluginKey } from '../../../../common/wording/channels.ts';
import type { ProblemOf } from '../../feature.ts';
import type { ChannelsCommands } from '../commands.ts';
import type { PluginRow } from './rows.ts';
import type { PluginsState } from './updates.ts';

type PluginProblem = ProblemOf<ChannelsCommands>;

function problemsOf(row: PluginRow, { canUpdate, updating, outcome }: PluginsState): PluginProblem[] {
  const { id, label, version, incompatibility } = row;
  const route = { page: 'channels', focus: pluginKey(id) } as const;
  const shared = { id: `channel-plugin:${nameOf(id)}`, severity: 'attention', route } as const;
  const review = reviewButton(route, 'fix');
  const notice = { key: shared.id };
  if (!incompatibility) {
    if (outcome?.id !== id || outcome.ending !== 'stranded' || version === outcome.from) return [];
    const title = t('The update of the {label} plugin failed', { label });
    return [{ ...shared, title, cause: outcomeWords(outcome), fix: review, nextStep: byHand(row), notice }];
  }
  const isHopeless = row.checkedAt !== null && !row.checkProblem && !row.offer;
  const repair = button('fix', t('Install a compatible version'), 'repairPlugin', { id });
  return [
    {
      ...shared,
      title: t('The {label} plugin is not compatible with this OpenClaw', { label }),
      cause: isHopeless
        ? `${incompatibility} ${t('The registry has no other version of the plugin for this OpenClaw.')}`
        : incompatibility,
      fix: row.package && canUpdate && !isHopeless && updating !== id ? repair : review,
      nextStep: byHand(row),
      // One that did not load is announced as such already.
      notice: row.failedToLoad ? undefined : notice,
      degrades: 'gateway',
    },
  ];
}

function listProblems(state: PluginsState, isLocal: boolean, isServing: boolean): PluginProblem[] {
  const shared = { severity: 'attention', route: { page: 'channels' } } as const;
  if (isServing && !state.read) {
    const [title, cause] = [
      t('Still reading channels…'),
      t('The channel plugins have not been checked yet.'),
    ];
    return [{ ...shared, id: 'plugins-unread', title, cause, passing: 'first-look' }];
  }
  if (!state.problem) return [];
  const title = t('The list of channel plugins cannot be read');
  const unreadable = { ...shared, id: 'plugins-unreadable', title, cause: state.problem };
  if (state.isOutOfSight) return [{ ...unreadable, severity: 'advice' }];
  const fix = button('retry', t('Retry'), 'checkPlugins');
  // It is not announced: the cause is OpenClaw's database, which others announce.
  return isServing && isLocal ? [{ ...unreadable, fix, nextStep: stepToRun('openclaw doctor') }] : [];
}

/** The gateway leaves out a plugin that does not fit, and its channel with it, as if there were none. */
export function pluginProblems(state: PluginsState, isLocal: boolean, isServing: boolean): PluginProblem[] {
  return [...state.rows.flatMap((row) => problemsOf(row, state)), ...listProblems(state, isLocal, isServing)];
}
