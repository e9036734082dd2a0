// Getting ready: the way from nothing to a first answer, start at login, the command on PATH, and settings.
import { observable } from '../../../common/observable.ts';
import type { NotifierState } from '../../../native/notifications/types.ts';
import type { Settings } from '../../base/settings-schema.ts';
import type { Edit } from '../../openclaw/config/edit.ts';
import type { Deps, Feature } from '../feature.ts';
import { followAppImage } from './command-link.ts';
import { setupCommands, type SetupCommands } from './commands.ts';
import { openGuide, type GuideState } from './guide.ts';
import { overridesIn, type Overrides } from './paths.ts';
import { setupProblems } from './problems.ts';
import { installIfMissing } from './setup.ts';

export interface SetupDeps extends Deps<
  | 'env'
  | 'home'
  | 'host'
  | 'profileHome'
  | 'settings'
  | 'keychain'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'openclaw'
  | 'gateway'
  | 'services'
> {
  newGatewayToken(): Promise<Edit[]>;
}

export interface SetupState {
  /** What the installation of a private OpenClaw is doing. */
  installing: string | null;
  guide: GuideState;
  settings: Settings;
  overrides: Overrides;
  /** So that the problem is looked at again when it changes. */
  settingsProblem: string | null;
  notifier: NotifierState;
}

export function setupFeature(deps: SetupDeps): Feature<SetupState, SetupCommands> {
  const { host, settings, alerts } = deps;
  const installing = observable<string | null>(null);
  const stopped = new AbortController();
  const guide = openGuide(deps.profileHome, alerts.warn);
  followAppImage(host.env, host.bundles, alerts.warn);
  return {
    state: {
      installing,
      guide,
      settings,
      overrides: observable(overridesIn(deps.env)),
      settingsProblem: settings.unreadable,
      notifier: host.notifier.state,
    },
    commands: setupCommands(deps, guide, () => installIfMissing(deps, installing, stopped.signal)),
    // A server has no notifications, and needs none.
    problems: () =>
      setupProblems(settings.unreadable.get(), host.desktop && host.notifier.state.get().problem),
    stop: () => stopped.abort(),
  };
}
