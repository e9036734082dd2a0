// The files and folders that are gloves' own. By default they lie in OpenClaw's state folder.
import { attempt } from '../../../common/errors.ts';
import { homeOf } from '../../../native/environment.ts';
import type { GlovesDeps } from './index.ts';
import { findGloves } from './install.ts';
import { foldersOf, mcpConfigs } from './mcp-stores.ts';

export function glovesPlaces({ env, settings, profile, config }: GlovesDeps): string[] {
  const { root, configFile } = findGloves(env, settings.get(), profile.stateDir);
  // No server starts on a config that cannot be read, and the inbox says so.
  const foldersIn = (file: string): string[] =>
    Object.values(attempt(() => foldersOf(file, homeOf(env))) ?? {});
  const ofServers = mcpConfigs(config.value(), env, profile).flatMap((file) => [file, ...foldersIn(file)]);
  return [root, configFile ?? [], ofServers].flat();
}
