// Chat accounts: whether each is connected, linking one by QR code or token, and their plugins' updates.
import type { Granting } from '../../../common/claims.ts';
import type { Turn } from '../../../common/turn.ts';
import type { MoveReport } from '../../../common/wording/secrets.ts';
import type { CompatiblePluginVersions } from '../../../common/wording/upgrade.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Deps, Feature } from '../feature.ts';
import type { AddTrier } from '../secret-trials.ts';
import { createChannels, type ChannelsState } from './channels.ts';
import { channelsCommands, type ChannelsCommands } from './commands.ts';
import type { ChannelList } from './health.ts';
import { pluginProblems } from './plugins/problems.ts';
import { channelsProblems, faultsIn } from './problems.ts';

export interface ChannelsDeps extends Deps<
  | 'host'
  | 'profile'
  | 'profileHome'
  | 'alerts'
  | 'redactor'
  | 'config'
  | 'openclaw'
  | 'gateway'
  | 'lists'
  | 'services'
  | 'lock'
  | 'operations'
  | 'isGatewayServing'
> {
  editor: ConfigEditor;
  granting: Granting;
  addTrier: AddTrier;
  /** Puts a value in the keychain, and a reference to it at that path of the config. */
  setSecret(turn: Turn, path: string, value: string): Promise<MoveReport>;
}

export interface ChannelsFeature extends Feature<{ channels: ChannelsState }, ChannelsCommands> {
  /** Asks now, and gives a sentence for each plugin that does not fit and each account that is down, however briefly so far. */
  channelFaults(): Promise<string[]>;
  compatiblePluginsFor(host: string): Promise<CompatiblePluginVersions>;
}

export function channelsFeature(deps: ChannelsDeps): ChannelsFeature {
  const channels = createChannels(deps);
  const ofPlugins = (isServing: boolean): ReturnType<typeof pluginProblems> =>
    pluginProblems(channels.updates.state.get(), !('target' in deps.gateway), isServing);

  /** A plugin that does not fit is the one cause of all its accounts' drops. */
  function withFittingPlugins(): ChannelList {
    const list = channels.health.state.get();
    const explained = channels.updates.state
      .get()
      .rows.flatMap((row) => (row.incompatibility ? row.channels : []));
    return { ...list, channels: list.channels.filter(({ id }) => !explained.includes(id)) };
  }

  return {
    state: { channels: channels.state },
    commands: channelsCommands(deps, channels),
    problems: () => [
      ...ofPlugins(deps.isGatewayServing()),
      ...channelsProblems(withFittingPlugins(), deps.isGatewayServing()),
    ],
    stop: channels.stop,
    compatiblePluginsFor: channels.updates.compatiblePluginsFor,
    async channelFaults() {
      await channels.health.refresh();
      return faultsIn(withFittingPlugins(), ofPlugins(false));
    },
  };
}
