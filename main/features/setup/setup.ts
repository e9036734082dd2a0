// Installs a private OpenClaw, and writes a first config.
import { lstatSync } from 'node:fs';
import { t } from '../../../common/i18n.ts';
import type { Observable } from '../../../common/observable.ts';
import type { Turn } from '../../../common/turn.ts';
import { writeAtomic } from '../../base/files.ts';
import { withValue, type Tree } from '../../base/json.ts';
import { privateFolderOf } from '../../openclaw/command.ts';
import { profileOf } from '../../openclaw/config/profile.ts';
import { refuseIfReadOnly } from '../../openclaw/config/read-only.ts';
import type { SetupDeps } from './index.ts';

/** `progress` says what it is doing, for as long as it lasts. */
export async function installIfMissing(
  { env, home, host, openclaw }: SetupDeps,
  progress: Observable<string | null>,
  signal: AbortSignal,
): Promise<void> {
  progress.set(t('Checking…'));
  try {
    const found = await openclaw.find(true);
    if (!('missing' in found)) return;
    if (found.named) throw new Error(found.problem);
    const { installPrivately } = await import('./private-install.ts');
    const job = { bundles: host.bundles, env, signal, report: progress.set, folder: privateFolderOf(home) };
    await installPrivately(openclaw, job, found);
    const installed = await openclaw.find(true);
    if ('missing' in installed) throw new Error(installed.problem);
  } finally {
    progress.set(null);
  }
}

export async function createConfig({ env, config, newGatewayToken }: SetupDeps, turn: Turn): Promise<void> {
  turn.require('config');
  const file = config.get().path;
  function refuseIfThere(): void {
    if (lstatSync(file, { throwIfNoEntry: false }))
      throw new Error(t('{file} already exists, so it was left unchanged.', { file }));
  }
  refuseIfThere();
  refuseIfReadOnly(env, profileOf(env), config.get());
  let content: Tree = { gateway: { mode: 'local', bind: 'loopback', auth: { mode: 'token' } } };
  for (const edit of await newGatewayToken()) content = withValue(content, ...edit) as Tree;
  refuseIfThere();
  writeAtomic(file, `${JSON.stringify(content, null, 2)}\n`);
  config.reload();
}
