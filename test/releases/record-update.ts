// Records a release that has made one update and is killed in the middle of the next, for `update.real.test.ts`:
// `npm exec -c 'node test/releases/record-update.ts CHECKOUT COMMIT'`, where CHECKOUT is a built clone at that release.
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { startHeadless } from '../support/clawtray.ts';
import { startBus, startKeyring } from '../support/desktop.ts';
import { newFolder, writeFile } from '../support/home.ts';
import { startRegistry } from '../support/registry.ts';
import {
  SECOND,
  THIRD,
  call,
  pack,
  recordOf,
  standInHome,
  update,
  writeStandIn,
} from '../support/upgrade.ts';
import { waitFor } from '../support/wait.ts';
import { filesIn, releaseFolder, saveRecording } from './home.ts';

const [checkout, commit] = process.argv.slice(2);
const packages = newFolder();
for (const version of [SECOND, THIRD]) pack(packages, version, (folder) => writeStandIn(folder, version));
const home = await standInHome(await startRegistry(packages), { folder: releaseFolder(`${commit}-update`) });
for (const name of ['site/.git/HEAD', 'site/index.html', 'site/draft.html', 'plan.txt'])
  writeFile(join(home.stateDir, 'projects', name), 'before the updates');
await startBus(home);
await startKeyring(home);
const tray = await startHeadless(home, join(resolve(checkout), 'dist', 'cli.cjs'));
await tray.until(({ ok }) => ok);

await update(home, SECOND);
await call(home, 'acceptDrift', { revision: (await tray.snapshot()).drift.revision });
home.tell('pause-migration', THIRD);
update(home, THIRD).catch(() => {});
await home.pausedAt('migration');
await waitFor(() => recordOf(home).worker);
await tray.kill();

// The releases are code, which the test installs again.
const KEPT = /^(clawtray\/(?!resolver|control|openclaw\/|.*logs\/)|\.local\/share\/keyrings\/|\.openclaw\/)/;
saveRecording(`${commit}-update`, { files: filesIn(home, KEPT) });
home.remove();
rmSync(packages, { recursive: true });
process.exit();
