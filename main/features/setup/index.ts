// Getting ready: the way from nothing to a first answer, start at login, the command on PATH, and settings.
import type { NotifierState } from '../../../native/notifications/types.ts';
import type { Settings } from '../../base/settings-schema.ts';
import type { Feature } from '../feature.ts';
import type { Given } from '../given.ts';
import { followAppImage } from './command-link.ts';
import { setupCommands, type SetupCommands } from './commands.ts';
import { openGuide, type GuideState } from './guide.ts';
import { setupProblems } from './problems.ts';
import { createSetup } from './setup.ts';

export interface SetupState {
  /** What the installation of a private OpenClaw is doing. */
  installing: string | null;
  guide: GuideState;
  settings: Settings;
  settingsProblem: string | null;
  notifier: NotifierState;
}

export function setupFeature(given: Given): Feature<SetupState, SetupCommands> {
  const { host, settings, alerts } = given;
  const setup = createSetup(given);
  const guide = openGuide(given);
  followAppImage(host.env, host.bundles, alerts.warn);
  return {
    state: {
      installing: setup.progress,
      guide: guide.state,
      settings,
      settingsProblem: settings.unreadable,
      notifier: host.notifier.state,
    },
    commands: setupCommands(given, setup, guide),
    // A server has no notifications, and needs none.
    problems: () =>
      setupProblems(settings.unreadable.get(), host.desktop && host.notifier.state.get().problem),
    stop: setup.stop,
  };
}
