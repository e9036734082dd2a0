// Chat accounts: whether each is connected, and linking one by QR code or bot token.
import type { Granting } from '../../../common/claims.ts';
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Feature, Sharing } from '../feature.ts';
import type { Given } from '../given.ts';
import { createChannels, type ChannelsState } from './channels.ts';
import { channelsCommands, type ChannelsCommands } from './commands.ts';
import { channelsProblems, faultsIn } from './problems.ts';

export interface ChannelsNeeds {
  editor: ConfigEditor;
  granting: Granting;
  /** Puts a value in the keychain, and a reference to it at that path of the config. */
  setSecret(path: string, value: string): Promise<unknown>;
}

export interface ChannelsShared {
  /** Asks now, and gives a sentence for each account that is down, however briefly so far. */
  channelFaults(): Promise<string[]>;
}

export function channelsFeature(
  given: Given,
  { editor, granting, setSecret }: ChannelsNeeds,
): Feature<{ channels: ChannelsState }, ChannelsCommands> & Sharing<ChannelsShared> {
  const channels = createChannels(given, editor, granting);
  return {
    state: { channels: channels.state },
    commands: channelsCommands(given, channels, setSecret),
    problems: () => channelsProblems(channels.health.state.get(), given.isGatewayServing()),
    stop: channels.stop,
    shared: {
      channelFaults: () => channels.health.refresh().then(() => faultsIn(channels.health.state.get())),
    },
  };
}
