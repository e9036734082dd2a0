// All that Clawtray declares of OpenClaw. A declaration is made when its file is loaded.
import { globSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from './clawtray.ts';

for (const file of globSync('main/openclaw/{api,cli}/*.ts', { cwd: ROOT }))
  await import(pathToFileURL(join(ROOT, file)).href);

export { DECLARED } from '../../main/openclaw/api/call.ts';
export { SUBCOMMANDS } from '../../main/openclaw/cli/subcommand.ts';
