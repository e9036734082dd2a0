// The files and folders that are gloves' own. By default they lie in OpenClaw's state folder.
import { homeOf } from '../../../native/environment.ts';
import type { GlovesDeps } from './index.ts';
import { findGloves } from './install.ts';
import { foldersOf, mcpConfigs } from './mcp-stores.ts';

export function glovesPlaces({ env, settings, profile, config }: GlovesDeps): string[] {
  const { root, configFile } = findGloves(env, settings.get(), profile.stateDir);
  const ofServer = (file: string): string[] => {
    try {
      return [file, ...Object.values(foldersOf(file, homeOf(env)) ?? {})];
    } catch {
      // No server starts on it, and the inbox says so.
      return [file];
    }
  };
  return [root, configFile ?? [], mcpConfigs(config.value(), env, profile).flatMap(ofServer)].flat();
}
