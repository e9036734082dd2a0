// `npm start`: builds Clawtray and runs it, on the pinned OpenClaw if the person has none.
import { dataFolder } from '../main/base/env.ts';
import { openSettings } from '../main/base/settings.ts';
import { privateFolderOf } from '../main/openclaw/command.ts';
import { locate } from '../main/openclaw/locate.ts';
import { buildAll } from './build.ts';
import { launch, typedCommand } from './launch.ts';
import { pinnedOpenClaw } from './tools.ts';

await buildAll();
const env = { ...process.env };
const home = dataFolder(env);
const settings = openSettings(home, () => {}).get();
const found = await locate(env, { ...settings, privateFolder: privateFolderOf(home) });
if ('missing' in found && found.missing === 'openclaw' && !env.OPENCLAW_BIN && !settings.openclawPath) {
  console.error('You have no OpenClaw, so the project’s pinned copy is used.');
  env.OPENCLAW_BIN = await pinnedOpenClaw();
}
console.error(`From another terminal: ${typedCommand()} status`);
process.exitCode = await launch('start', env);
