// Installs a Node, an npm and the pinned OpenClaw of Clawtray's own.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  PINNED,
  downloadEnv,
  installRelease,
  installRuntime,
  type InstallJob,
} from '../../openclaw/install.ts';
import { NODE_RANGE } from '../../openclaw/locate.ts';

/** With `withOpenClaw` false, only the Node that an OpenClaw already there lacks. */
export async function installPrivately(
  asked: InstallJob,
  withOpenClaw: boolean,
  nodeRange = NODE_RANGE,
): Promise<void> {
  const job = { ...asked, env: await downloadEnv(asked.env) };
  try {
    const runtime = await installRuntime(job, nodeRange);
    if (withOpenClaw) await installRelease(job, runtime, PINNED.openclaw);
  } catch (error) {
    // Half an installation would be found, and taken for a whole one.
    for (const part of ['runtime', ...(withOpenClaw ? ['node_modules'] : [])])
      rmSync(join(job.folder, part), { recursive: true, force: true });
    throw error;
  }
}
