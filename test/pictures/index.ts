// `npm run pictures`: plays the scenes on a desktop of its own, and replaces the pictures in docs/pictures.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { prepareParts } from '../../scripts/real-parts.ts';
import { PICTURE_PACKAGES, installSystemPackages } from '../../scripts/system-packages.ts';
import { ROOT } from '../support/clawtray.ts';
import { screenshot } from '../support/electron.ts';
import { captureDesktop, startDesktop } from './desktop.ts';
import { frame } from './frame.ts';
import { SCENES } from './scenes.ts';
import { startStage } from './stage.ts';

if (process.platform !== 'linux') throw new Error('The pictures are made on Linux.');
Object.assign(process.env, await prepareParts());
installSystemPackages(PICTURE_PACKAGES);

const folder = join(ROOT, 'docs', 'pictures');
mkdirSync(folder, { recursive: true });
const stage = await startStage(startDesktop);
process.on('SIGINT', () => stage.close().then(() => process.exit(130)));
try {
  const taken = join(stage.home.folder, 'picture.png');
  for (const [name, play] of Object.entries(SCENES)) {
    await frame(stage, name, await play(stage));
    if (name === 'overview') await captureDesktop(stage, taken);
    else await stage.page.screenshot({ path: taken, animations: 'disabled' });
    execFileSync('pngquant', [
      '--force',
      '--strip',
      '--nofs',
      '--output',
      join(folder, `${name}.png`),
      taken,
    ]);
    console.log(`docs/pictures/${name}.png`);
  }
} catch (error) {
  console.error(error, '\nThe window at that moment is in .cache/screenshots/pictures-failure.png.');
  process.exitCode = 1;
  await screenshot(stage.page, 'pictures-failure');
} finally {
  await stage.close();
}
process.exit();
