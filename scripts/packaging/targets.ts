// Which of this system's packages can be built here. electron-builder downloads most of its tools, and gives
// up on every package when one download fails.
import { spawnSync } from 'node:child_process';
import { getAppImageTools } from 'app-builder-lib/out/toolsets/linux.js';
import { Arch } from 'electron-builder';
import { messageOf } from '../../common/errors.ts';

/** Each rejects when a tool is not to be had. */
const TOOLS: Record<string, () => Promise<unknown>> = {
  AppImage: () => getAppImageTools('0.0.0', process.arch === 'arm64' ? Arch.arm64 : Arch.x64),
  async deb() {
    if (spawnSync('dpkg-deb', ['--version']).status !== 0) throw new Error('dpkg-deb is not installed');
  },
};

/** The Linux targets that lack a tool, each with the reason. */
export async function lackingTools(targets: string[]): Promise<Map<string, string>> {
  const lacking = new Map<string, string>();
  for (const target of targets)
    await TOOLS[target]?.().catch((error) => lacking.set(target, messageOf(error).split('\n')[0]!));
  return lacking;
}
