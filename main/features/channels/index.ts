// Chat accounts: whether each is connected, and linking one by QR code or bot token.
import type { ConfigEditor } from '../../openclaw/config/edit.ts';
import type { Feature } from '../feature.ts';
import type { Given } from '../given.ts';
import { createChannels, type ChannelsState } from './channels.ts';
import { channelsCommands, type ChannelsCommands } from './commands.ts';
import { channelsProblems } from './problems.ts';

export interface ChannelsNeeds {
  editor: ConfigEditor;
  /** Puts a value in the keychain, and a reference to it at that path of the config. */
  setSecret(path: string, value: string): Promise<unknown>;
}

export function channelsFeature(
  given: Given,
  { editor, setSecret }: ChannelsNeeds,
): Feature<{ channels: ChannelsState }, ChannelsCommands> {
  const channels = createChannels(given, editor);
  const { link } = given.gateway;
  return {
    state: { channels: channels.state },
    commands: channelsCommands(given, channels, setSecret),
    // With no connection, the gateway's own problem says why nothing is known.
    problems: () =>
      link.state.get().phase === 'connected' ? channelsProblems(channels.health.state.get()) : [],
    stop: channels.stop,
  };
}
