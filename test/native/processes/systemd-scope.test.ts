// There is no systemd to be had in a test, so a script stands in for systemd-run.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../main/base/run.ts';
import { outsideAppService } from '../../../native/processes/systemd-scope.ts';
import { writeFile } from '../../support/home.ts';
import { scratchHome } from '../../support/scratch.ts';
import { isLinux } from '../../support/system.ts';

const cgroup = (unit) => `0::/user.slice/user-1000.slice/user@1000.service/app.slice/${unit}\n`;
const WORKS = 'shift 5; printf "scoped "; exec "$@"';

test.runIf(isLinux).each([
  ['app-clawtray@autostart.service', WORKS, 'a b', 'scoped a b\n'],
  ['app-clawtray@autostart.service', 'exit 1', 'a b', 'a b\n'],
  ['app-clawtray@autostart.service', WORKS, '$HOME', '$HOME\n'],
  ['app-gnome-clawtray-99.scope', WORKS, 'a b', 'a b\n'],
  ['clawtray.service', WORKS, 'a b', 'a b\n'],
])('in %s, with a systemd-run that does “%s”, echo %j gives %j', async (unit, script, word, output) => {
  const { folder } = await scratchHome();
  writeFile(join(folder, 'systemd-run'), `#!/bin/sh\n${script}\n`, 0o755);
  const launch = { command: 'echo', args: [word], env: { PATH: `${folder}:/usr/bin:/bin` } };
  expect((await run(await outsideAppService(launch, cgroup(unit), run))).stdout).toBe(output);
});
