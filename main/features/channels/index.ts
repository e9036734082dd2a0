// Chat accounts: whether each is connected, linking one by QR code or token, and their plugins' updates.
import type { Granting } from '../../../common/claims.ts';
import type { Spares } from '../../../common/wording/upgrade.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { createChannels, type ChannelsState } from './channels.ts';
import { channelsCommands, type ChannelsCommands } from './commands.ts';
import type { ChannelList } from './health.ts';
import { pluginProblems } from './packages/problems.ts';
import { channelsProblems, faultsIn } from './problems.ts';

export interface ChannelsNeeds {
  editor: ConfigEditor;
  granting: Granting;
  /** Puts a value in the keychain, and a reference to it at that path of the config. */
  setSecret(path: string, value: string): Promise<unknown>;
}

export interface ChannelsShared {
  /** Asks now, and gives a sentence for each plugin that does not fit and each account that is down, however briefly so far. */
  channelFaults(): Promise<string[]>;
  sparesFor(host: string): Promise<Spares>;
}

export function channelsFeature(
  given: Given,
  { editor, granting, setSecret }: ChannelsNeeds,
): Feature<{ channels: ChannelsState }, ChannelsCommands> & Sharing<ChannelsShared> {
  const channels = createChannels(given, editor, granting);
  const ofPlugins = (isServing: boolean): ReturnType<typeof pluginProblems> =>
    pluginProblems(channels.updates.state.get(), !('target' in given.gateway), isServing);

  /** A plugin that does not fit is the one cause of all its accounts' drops. */
  function withFittingPlugins(): ChannelList {
    const list = channels.health.state.get();
    const explained = channels.updates.state.get().rows.flatMap((row) => (row.misfit ? row.channels : []));
    return { ...list, channels: list.channels.filter(({ id }) => !explained.includes(id)) };
  }

  return {
    state: { channels: channels.state },
    commands: channelsCommands(given, channels, setSecret),
    problems: () => [
      ...ofPlugins(given.isGatewayServing()),
      ...channelsProblems(withFittingPlugins(), given.isGatewayServing()),
    ],
    stop: channels.stop,
    shared: {
      sparesFor: channels.updates.sparesFor,
      async channelFaults() {
        await channels.health.refresh();
        return faultsIn(withFittingPlugins(), ofPlugins(false));
      },
    },
  };
}
