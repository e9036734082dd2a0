// A home with the real gloves, and the core running in it.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { tcpProbe } from '../../../../main/base/probes.ts';
import { startCore } from '../../../support/core.ts';
import { startBus, startNotifications } from '../../../support/desktop.ts';
import { freePort, writeFile } from '../../../support/home.ts';
import { scratchHome } from '../../../support/scratch.ts';

export const NEW = process.env.TEST_GLOVES;
export const OLD = process.env.TEST_OLD_GLOVES;

/** `settings: null` leaves the data folder new. */
export async function setUp({ binary = NEW, toml = '', settings = { glovesToken: false }, before } = {}) {
  const home = await scratchHome({ audit: false });
  const port = await freePort();
  const root = join(home.stateDir, 'my secrets');
  // It only notes what it is given: these tests are about gloves.
  home.env.OPENCLAW_BIN = writeFile(
    join(home.folder, 'openclaw'),
    `#!/bin/sh\n[ "$1 $2" = "gateway run" ] || exit 1\necho "token:$GLOVES_DAEMON_TOKEN" >> ${home.folder}/starts\nexec sleep 600\n`,
    0o700,
  );
  home.env.GLOVES_BIN = binary;
  if (settings) home.settings(settings);
  writeFile(
    join(home.stateDir, '.gloves.toml'),
    `version = 1\n[paths]\nroot = "my secrets"\n[daemon]\nbind = "127.0.0.1:${port}"\n${toml}`,
  );
  await startBus(home);
  const notes = await startNotifications(home);
  const gloves = (...args) =>
    execFileSync(binary, args, { env: home.env, cwd: home.stateDir, encoding: 'utf8', stdio: 'pipe' });
  const daemon = (message) => tcpProbe('127.0.0.1', port, JSON.stringify(message));
  await before?.({ home, root, gloves, daemon });
  const core = startCore(home);
  let latest = core;
  onTestFinished(() => latest.quit().then(notes.stop));
  const read = (name) => readFileSync(join(root, name), 'utf8');
  return {
    home,
    root,
    core,
    notes,
    gloves,
    daemon,
    read,
    /** Quits, and gives the core of the next launch. */
    async relaunch(how, meanwhile) {
      await latest.quit(how);
      await meanwhile?.();
      return (latest = startCore(home));
    },
    starts: () => readFileSync(join(home.folder, 'starts'), 'utf8'),
    statuses: () => JSON.parse(read('pending.json')).map(({ status }) => status),
  };
}

export const problemOf = (core, id) =>
  core.until(({ problems }) => problems.find((found) => found.id === id));
