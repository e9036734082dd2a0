// `npm run package`: builds the desktop package for this system.
import { buildAll } from './build.ts';
import { foreground } from './tools.ts';

await buildAll();
process.exitCode = await foreground(process.execPath, [
  'node_modules/electron-builder/cli.js',
  '--publish',
  'never',
  ...process.argv.slice(2),
]);
