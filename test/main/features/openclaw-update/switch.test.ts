// A launch that finds a switch cut off while files were being put back, which is too brief for a real kill to hit.
import { existsSync, readFileSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { observable } from '../../../../common/observable.ts';
import { createRedactor } from '../../../../common/redact.ts';
import { makeBackup } from '../../../../main/features/openclaw-update/backup.ts';
import { footprintOf } from '../../../../main/features/openclaw-update/footprint.ts';
import { workFolder } from '../../../../main/features/openclaw-update/store.ts';
import { createSwitch } from '../../../../main/features/openclaw-update/switch.ts';
import { createLock } from '../../../../main/runtime/lock.ts';
import { writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';
import { TURN } from '../../../support/turn.ts';
import { partsOf } from '../../../support/upgrade.ts';

const nothing = async () => {};
const sideOf = (version) => ({ version, entry: '/nowhere/node_modules/openclaw/openclaw.mjs', choice: null });

async function setUp() {
  const home = await scratchHome();
  const { signal } = new AbortController();
  const record = observable({ earlier: { backup: 'earlier', touched: {} } });
  const service = {
    status: observable({}),
    recheck: nothing,
    start: nothing,
    stop: nothing,
    stopOwn: nothing,
  };
  const parts = {
    ...partsOf(home),
    record: { get: record.get, update: record.patch },
    openclaw: { choose() {} },
    redactor: createRedactor(),
    drift: { state: observable({ state: 'clean' }) },
    services: { statusOf: () => ({ state: 'stopped', lastLines: [] }), get: () => service },
    gateway: { ...partsOf(home).gateway, endpoint: { probe: async () => 'down' } },
    lock: createLock(),
    access: { expectRewordedJobs() {} },
  };
  return {
    home,
    at: (path) => join(home.stateDir, path),
    backUp: (name) => makeBackup(workFolder(parts, name), footprintOf(parts), undefined, signal),
    recover(kind, step, stepAt) {
      const [from, to] = [sideOf('2026.1.1'), sideOf('2026.2.1')];
      const journal = {
        kind,
        step,
        stepAt,
        from,
        to,
        at: stepAt,
        backup: 'latest',
        spares: [],
        vitals: { wasStopped: true },
      };
      return createSwitch(parts, { turn: TURN, signal, report: nothing })
        .recover(journal)
        .catch(({ message }) => message);
    },
  };
}

test.each([
  ['update', 'secrets/audit.jsonl', /went back/, true],
  ['undo', 'secrets/audit.jsonl', /went back/, true],
  ['update', 'agents/main/sessions/chat.jsonl', /left unchanged/, false],
  ['undo', 'agents/main/sessions/chat.jsonl', /left unchanged/, false],
])('an %s that was going back, with %s written hours later', async (kind, later, outcome, isRestored) => {
  const { home, at, backUp, recover } = await setUp();
  const database = writeFile(at('state/openclaw.sqlite'), 'pages');
  await backUp('latest');
  rmSync(database);
  const then = new Date(Date.now() - 3 * 3_600_000);
  utimesSync(home.configPath, then, then);
  writeFile(at(later), 'later');
  expect(await recover(kind, 'back', then.getTime())).toMatch(outcome);
  expect([existsSync(database), readFileSync(at(later), 'utf8')]).toEqual([isRestored, 'later']);
});

test('an undo that is begun again spares a workspace that only the newer config named', async () => {
  const { home, at, backUp, recover } = await setUp();
  await backUp('earlier');
  home.edit((config) => (config.agents = { entries: { writer: { workspace: at('desks/writer') } } }));
  const work = writeFile(at('desks/writer/novel.txt'), 'years of it');
  await backUp('latest');
  home.edit((config) => delete config.agents);
  expect(await recover('undo', 'apply', Date.now())).toContain('The gateway was stopped');
  expect(readFileSync(work, 'utf8')).toBe('years of it');
});
