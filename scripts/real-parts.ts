// The real parts that the tests and the benchmark run against.
import { buildAll } from './build.ts';
import { findCargo, installSystemPackages } from './system-packages.ts';
import {
  hasGloves,
  officialElectron,
  pinnedGloves,
  pinnedOpenClaw,
  pinnedPlugins,
  registryElectron,
} from './tools.ts';

/** Readies this machine, builds Clawtray and fetches the real parts. Returns the variables that name them. */
export async function prepareParts(): Promise<Record<string, string>> {
  installSystemPackages();
  // A missing Rust is named before anything is downloaded.
  if (!['0.5.11', '0.2.0'].every(hasGloves)) findCargo();
  const [gloves, openclaw, electron] = await Promise.all([
    pinnedGloves('0.5.11'),
    pinnedOpenClaw(),
    process.env.CLAWTRAY_ELECTRON || officialElectron() || registryElectron(),
    buildAll(),
  ]);
  return {
    TEST_GLOVES: gloves,
    TEST_GLOVES_MCP: `${gloves}-mcp`,
    TEST_OLD_GLOVES: await pinnedGloves('0.2.0'),
    TEST_OPENCLAW: openclaw,
    TEST_OLD_OPENCLAW: await pinnedOpenClaw('openclaw-legacy'),
    TEST_PLUGINS: await pinnedPlugins(),
    TEST_ELECTRON: electron,
  };
}
