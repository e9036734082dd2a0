// The journal and the backups of a release that was killed in its second update. Those backups hold `projects/`.
import { readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readText } from '../../main/base/files.ts';
import { startHeadless } from '../support/clawtray.ts';
import { startBus, startKeyring } from '../support/desktop.ts';
import { writeFile } from '../support/home.ts';
import { SESSIONS } from '../support/stand-in-release.ts';
import { FIRST, SECOND, backupsOf, recordOf, standInHome, undo, writeStandIn } from '../support/upgrade.ts';
import { releaseFolder, replay } from './home.ts';

test('the update that a60901c left goes back, the one before it is undone, and projects stay as they are', async () => {
  const home = await standInHome({}, { folder: releaseFolder('a60901c-update') });
  onTestFinished(home.remove);
  rmSync(home.stateDir, { recursive: true });
  replay(home, 'a60901c-update');
  const { journal } = recordOf(home);
  for (const { entry, version } of [journal.from, journal.to]) writeStandIn(dirname(entry), version);
  const at = (path) => join(home.stateDir, path);
  expect([journal.step, readText(at(SESSIONS))]).toEqual(['apply', undefined]);
  for (const backup of backupsOf(home))
    expect(readFileSync(join(backup, 'index.json'), 'utf8')).toContain('projects/site/index.html');

  const work = ['site/.git/HEAD', 'site/index.html', 'plan.txt', 'new/main.c'].map((name) =>
    at(`projects/${name}`),
  );
  for (const file of work) writeFile(file, 'since');
  rmSync(at('projects/site/draft.html'));
  await startBus(home);
  await startKeyring(home);
  const tray = await startHeadless(home);
  async function worksOn(version, sessions) {
    const now = await tray.until((found) => found.ok && found.openclaw && !found.upgrade.progress && found);
    expect([now.openclaw.version, now.drift.state, readText(at(SESSIONS))]).toEqual([
      version,
      'clean',
      sessions,
    ]);
    expect([...work, at('projects/site/draft.html')].map(readText)).toEqual([
      ...work.map(() => 'since'),
      undefined,
    ]);
  }

  await worksOn(SECOND, `hello\nmigrated by ${SECOND}\n`);
  await undo(home);
  await worksOn(FIRST, 'hello\n');
  expect(readText(at('workspace/TOOLS.md'))).toBe('tools\n');
});
