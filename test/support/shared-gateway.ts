// One real gateway for every file that only needs one to be running. It boots when it is first borrowed.
import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { readText } from '../../main/base/files.ts';
import { isAlive, startGateway } from './clawtray.ts';
import { makeHome, writeFile } from './home.ts';
import { HANG_MS, waitFor } from './wait.ts';

/**
 * A fresh home whose OpenClaw is that gateway, as if it had been started in a terminal. Files take turns, since
 * each sees the others' requests. `remove` gives it back with its config as it was; leave no request waiting.
 */
export async function borrowGateway() {
  const shared = inject('sharedHome');
  const [turn, pidFile] = ['turn', 'pid'].map((name) => join(shared.folder, name));
  await waitFor(() => (mkdirSync(turn), true), 2 * HANG_MS, 200);
  if (!isAlive(readText(pidFile))) writeFile(pidFile, String((await startGateway(shared)).pid));

  const { stateDir, configPath, port, token } = shared;
  const original = readFileSync(configPath);
  const home = Object.assign(await makeHome(), { stateDir, configPath, port, token });
  home.env.OPENCLAW_STATE_DIR = stateDir;
  Object.assign(home.config, shared.config);
  const { remove } = home;
  return Object.assign(home, {
    gatewayPid: Number(readText(pidFile)),
    remove() {
      remove();
      if (readText(configPath) !== original.toString()) writeFile(configPath, original);
      rmSync(turn, { recursive: true, force: true });
    },
  });
}
