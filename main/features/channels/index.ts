// Chat accounts: whether each is connected, linking one by QR code or token, and their plugins' updates.
import type { Granting } from '../../../common/claims.ts';
import { isFault } from '../../../common/problems.ts';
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
import { reachInWords, reachProblems, type Reach } from './reach.ts';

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
  /**
   * Asks now, and gives a sentence for each plugin that does not fit, for each account that is down, however briefly so
   * far, and for an assistant that nobody can reach by chat.
   */
  channelFaults(): Promise<string[]>;
  /** Who can reach it by chat, as of the last reading. It is for when there is no fault. */
  channelsInWords(): string;
  compatiblePluginsFor(host: string): Promise<CompatiblePluginVersions>;
}

export function channelsFeature(deps: ChannelsDeps): ChannelsFeature {
  const channels = createChannels(deps);
  const isLocal = !('target' in deps.gateway);
  const ofPlugins = (isServing: boolean): ReturnType<typeof pluginProblems> =>
    pluginProblems(channels.updates.state.get(), isLocal, isServing);

  /** A plugin that does not fit is the one cause of all its accounts' drops. */
  function withFittingPlugins(): ChannelList {
    const list = channels.health.state.get();
    const explained = channels.updates.state
      .get()
      .rows.flatMap((row) => (row.incompatibility ? row.channels : []));
    return { ...list, channels: list.channels.filter(({ id }) => !explained.includes(id)) };
  }

  const reach = (): Reach => ({ ...channels.health.state.get(), ...channels.missing.state.get(), isLocal });

  return {
    state: { channels: channels.state },
    commands: channelsCommands(deps, channels),
    problems: () => [
      ...ofPlugins(deps.isGatewayServing()),
      ...channelsProblems(withFittingPlugins(), deps.isGatewayServing()),
      ...(deps.isGatewayServing() ? reachProblems(reach()) : []),
    ],
    stop: channels.stop,
    compatiblePluginsFor: channels.updates.compatiblePluginsFor,
    async channelFaults() {
      await channels.health.refresh();
      await channels.missing.refresh();
      return faultsIn(withFittingPlugins(), [
        ...ofPlugins(false),
        ...reachProblems(reach(), true).filter(isFault),
      ]);
    },
    channelsInWords: () => reachInWords(reach()),
  };
}
